"""The audit: an R script's calls, each recomputed in Python and judged."""

from r_compat._audit._command import run_command

__all__ = ["run_command"]
