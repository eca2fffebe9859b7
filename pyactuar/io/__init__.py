"""Claims files and obligor files in, read as they come; and reports out."""
# ruff: noqa: F401

from pyactuar.io._claims import ROLES as CLAIM_ROLES
from pyactuar.io._claims import read_claims
from pyactuar.io._messages import ReadError, ReadNote, ReadWarning, few_of, quoted
from pyactuar.io._obligors import ROLES as OBLIGOR_ROLES
from pyactuar.io._obligors import read_obligors
from pyactuar.io._record import is_remark
from pyactuar.io._report import (
    LEVELS,
    REPORT_ENDINGS,
    Contents,
    Document,
    Section,
    check_report_name,
    command_line,
    draw_cdf,
    draw_tail,
    fingerprint,
    loss_document,
    report_writer,
    shortfall_parts,
    tidy_amounts,
    versions,
    write_report,
)
from pyactuar.io._saving import Writer, real_path, save_all

# The other names are for the command and r_compat, and are internal.
__all__ = ["ReadError", "ReadNote", "ReadWarning", "read_claims", "read_obligors", "write_report"]
