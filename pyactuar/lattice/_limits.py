"""The tolerances of both engines. The compiled kernel receives them when it is loaded."""

# The rounding error of an FFT convolution of non-negative arrays is at most 16 units in the last
# place of its largest output. So a value of at least this share of that output is right to 4e-12.
TRUST = 2.0**-11
# A value this far below the least that can be trusted may be the rounding error of an exact 0.
NOISE = 2.0**-30

# A value below FLOOR times the largest one becomes 0. That is 3e-303: too small to disturb the
# tenth digit of a probability of 1e-290.
FLOOR = 2.0**-1005
# An error is harmless if it is that of a value this far below the largest one, since it then lies
# under FLOOR.
NEGLIGIBLE = 2.0**-970

# A recursion keeps its largest value between 2^LOW and HIGH, by changing its units. That holds the
# values which matter clear of subnormal numbers. A block that reaches OVERFLOW is done again.
LOW = 100
HIGH = 2.0**600
OVERFLOW = 2.0**900

# Both factors of a product are scaled to a peak of 2^PEAK: high enough that terms which matter are
# not subnormal, low enough that sums over 2^27 tilted terms do not overflow.
PEAK = 440
