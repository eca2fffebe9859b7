"""Monte Carlo simulation: of yearly losses, and of portfolios with a hierarchy of risks."""

from pyactuar.models.simulation._book import SimulatedPortfolio

# isort: split
# For the other packages of pyactuar. These names are not public.
from pyactuar.models.simulation._levels import Hierarchy as Hierarchy
from pyactuar.models.simulation._portfolio import simulate_portfolio as simulate_portfolio
from pyactuar.models.simulation._sampler import MOST_CLAIMS as MOST_CLAIMS
from pyactuar.models.simulation._sampler import Sampler as Sampler
from pyactuar.models.simulation._sampler import check_claims as check_claims
from pyactuar.models.simulation._sampler import claim_counts as claim_counts
from pyactuar.models.simulation._sampler import is_sampler as is_sampler
from pyactuar.models.simulation._sampler import sum_claims as sum_claims
from pyactuar.models.simulation._tree import padded as padded
from pyactuar.models.simulation._years import simulate as simulate

__all__ = ["SimulatedPortfolio"]
