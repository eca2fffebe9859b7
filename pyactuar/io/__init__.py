"""Claims files and obligor files, read as they come: text, workbooks, Parquet and R's own files."""
# ruff: noqa: F401

from pyactuar.io._claims import ROLES as CLAIM_ROLES
from pyactuar.io._claims import read_claims
from pyactuar.io._messages import ReadError, ReadNote, ReadWarning, few_of, quoted
from pyactuar.io._obligors import ROLES as OBLIGOR_ROLES
from pyactuar.io._obligors import read_obligors

# The other names are for the command, and are internal.
__all__ = ["ReadError", "ReadNote", "ReadWarning", "read_claims", "read_obligors"]
