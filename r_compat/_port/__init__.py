"""The port: an R script becomes Python, and both are run and compared.

`_statement` reads the run. `_plan` translates each statement by `_language` and `_rules`, or leaves
it in R. `_source` writes the program, `_proof` runs it, and `_porting` repeats that until it runs.
"""

from r_compat._port._command import run_command
from r_compat._port._porting import WATCH, Port, ported
from r_compat._port._proof import Finding, Stream
from r_compat._port._statement import Statement

__all__ = ["WATCH", "Finding", "Port", "Statement", "Stream", "ported", "run_command"]
