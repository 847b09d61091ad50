"""Near-Boolean games: each element is a player, who chooses one of the sets that hold it."""

from collections import defaultdict
from collections.abc import Callable, Mapping

import numpy as np

from bidpack.model.errors import quoted
from bidpack.nearboolean.cover import FuzzyCover, Profile
from bidpack.nearboolean.set_function import (
    MAX_WEIGHT,
    Element,
    SetFunction,
    Subset,
    fault,
    number_between,
    show,
)

Payoffs = Callable[[SetFunction, Profile], Mapping[Element, float]]


def induced_partition(profile: Profile) -> tuple[Subset, ...]:
    """The coalitions that form: players who choose the same set are together."""
    coalitions: dict[Subset, list[Element]] = defaultdict(list)
    for player, choice in profile.items():
        chosen = frozenset(choice)
        if player not in chosen:
            raise fault(f"set {show(chosen)}", f"does not hold the element {quoted(player)}")
        coalitions[chosen].append(player)
    return tuple(map(frozenset, coalitions.values()))


def shapley_payoffs(function: SetFunction, profile: Profile) -> dict[Element, float]:
    """Each player's Shapley value within its coalition."""
    choices = FuzzyCover.from_profile(function, profile)._choices()
    together = function._over_sets(np.minimum, choices) == function._over_sets(np.maximum, choices)
    sizes = np.diff(function._incidence.set_start)
    dividends = np.repeat(together * function._moebius / sizes, sizes)
    payoffs = np.bincount(function._incidence.set_elements, dividends)
    return dict(zip(function.elements, payoffs.tolist(), strict=True))


def proportional_payoffs(
    function: SetFunction, profile: Profile, stakes: Mapping[Element, float] | None = None
) -> dict[Element, float]:
    """The profile's worth, split in proportion to a positive stake for each player, or else equally."""
    stakes = dict.fromkeys(function.elements, 1) if stakes is None else stakes
    function._indices(stakes)
    parts = {
        player: number_between(
            1 / MAX_WEIGHT, MAX_WEIGHT, stakes.get(player), f"element {quoted(player)}", "stake"
        )
        for player in function.elements
    }
    worth, whole = FuzzyCover.from_profile(function, profile).worth(), sum(parts.values())
    return {player: worth * part / whole for player, part in parts.items()}


def is_equilibrium(function: SetFunction, profile: Profile, payoffs: Payoffs = shapley_payoffs) -> bool:
    """Whether no player gains by choosing another set. `payoffs(function, profile)` says who gets what."""
    choices = {player: frozenset(choice) for player, choice in profile.items()}
    FuzzyCover.from_profile(function, choices)  # Refuses a bad profile, whatever `payoffs` does.
    now = payoffs(function, choices)
    for subset in function.sets:
        for player in subset:
            if payoffs(function, choices | {player: subset})[player] > now[player] + function._tolerance:
                return False
    return True
