"""The third computation, which decides when pyactuar and R differ.

Everything here works from definitions, with mpmath, and imports nothing from pyactuar. A value
that the referee cannot work out is NaN.
"""
