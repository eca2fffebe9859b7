"""Reading an R script and running it under watch, for the audit and the port alike."""

from r_compat._driver._run import Recording, Watch, record, rscript
from r_compat._driver._script import Script, read
from r_compat._driver._values import RValue, decoder, encoded

__all__ = [
    "RValue",
    "Recording",
    "Script",
    "Watch",
    "decoder",
    "encoded",
    "read",
    "record",
    "rscript",
]
