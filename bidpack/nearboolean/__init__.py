"""Giovanni Rossi's "Continuous set packing problems and near-Boolean functions", as a library.

docs/nearboolean.md maps the paper's sections to these names.
"""

from bidpack.nearboolean.approximation import approximate
from bidpack.nearboolean.cover import FuzzyCover
from bidpack.nearboolean.games import induced_partition, is_equilibrium, proportional_payoffs, shapley_payoffs
from bidpack.nearboolean.searches import Search, local_search, ls_with_cost, round_down, round_up
from bidpack.nearboolean.set_function import SetFunction

__all__ = [
    "FuzzyCover",
    "Search",
    "SetFunction",
    "approximate",
    "induced_partition",
    "is_equilibrium",
    "local_search",
    "ls_with_cost",
    "proportional_payoffs",
    "round_down",
    "round_up",
    "shapley_payoffs",
]
