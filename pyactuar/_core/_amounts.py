"""When two amounts of money are the same: 0.7 + 0.2 has reached a limit of 0.9."""

# The relative error that a few operations on an amount leave in it.
AMOUNT_ROUNDING = 4e-15


def tidy(amount: float, slack: float) -> float:
    """Return the short decimal within ``slack`` of a computed amount, or else the amount.

    Examples
    --------
    >>> 0.55 * 3000, tidy(0.55 * 3000, 1e-12)
    (1650.0000000000002, 1650.0)
    """
    for digits in range(1, 13):
        if abs((short := float(f"{amount:.{digits}g}")) - amount) <= slack:
            return short
    return amount
