"""Small data sets from Klugman, Panjer and Willmot, Loss Models: From Data to Decisions (1998)."""

import numpy as np

from pyactuar._core import frozen
from pyactuar.data._grouped import GroupedData

# Ten dental claims on a policy with a deductible of 50.
dental = frozen(np.array([141.0, 16, 46, 40, 351, 259, 317, 1511, 107, 567]))

# 378 dental claims, in groups.
gdental = GroupedData(
    [0, 25, 50, 100, 150, 250, 500, 1000, 1500, 2500, 4000],
    {"nj": [30, 31, 57, 42, 65, 84, 45, 10, 11, 3]},
    name="cj",
)
