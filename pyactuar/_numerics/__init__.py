"""Mathematics that counts, severities, factors and models share. It is internal.

``series`` works on power series, ``moments`` on moments of sums, ``quadrature`` has integration
rules, and ``special`` the incomplete gamma and beta functions. None knows a distribution class.
"""
