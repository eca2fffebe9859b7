"""Reports to hand on. A `Document` says what is in one, and a writer gives it a format."""
# ruff: noqa: F401

from pyactuar.io._report._document import Document, Picture, Section
from pyactuar.io._report._formats import REPORT_ENDINGS, check_report_name, report_writer
from pyactuar.io._report._loss import LEVELS, Contents, loss_document
from pyactuar.io._report._origin import command_line, fingerprint, versions
from pyactuar.io._report._parts import shortfall_parts
from pyactuar.io._report._pictures import draw_cdf, draw_tail, tidy_amounts
from pyactuar.io._report._write import write_report
