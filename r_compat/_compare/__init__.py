"""One module for each kind of result.

Its ``judge`` turns the two sides' values into a report, for ``check`` and the audit alike. Its
``check`` first gets R's side from the embedded session.
"""
