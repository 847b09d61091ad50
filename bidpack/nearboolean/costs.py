"""The cost of a set in LS-WithCost: how many live sets meet it."""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Flags, Incidence, Indices, Integers
from bidpack.kernels.stop_flag import StopFlag


class Costs(NamedTuple):
    meeting: Indices
    seen: Integers
    """For each set, the visit that last met it. The last entry numbers the visits."""
    seen_at_hub: Integers


def empty_costs(sets: int) -> Costs:
    return Costs(np.ones(sets, np.int32), np.zeros(sets + 1, np.int64), np.zeros(sets, np.int64))


@kernel
def count_costs(incidence: Incidence, live: Flags, members: Indices, costs: Costs, stop: StopFlag) -> None:
    """Count afresh for `members`.

    The sets of a member's most popular element, its hub, are counted once for a run of members with
    that hub. An item that every bid wants then takes linear time.
    """
    set_start, set_elements, element_start, element_sets = incidence
    _, seen, seen_at_hub = costs
    hub, hub_visit, hub_count = -1, 0, 0
    for member in members:
        if stop[0]:
            return
        popular, most = 0, 0
        for entry in range(set_start[member], set_start[member + 1]):
            element = set_elements[entry]
            if element_start[element + 1] - element_start[element] > most:
                popular, most = element, element_start[element + 1] - element_start[element]
        if popular != hub:
            seen[-1] += 1
            hub, hub_visit, hub_count = popular, seen[-1], 0
            for place in range(element_start[hub], element_start[hub + 1]):
                seen_at_hub[element_sets[place]] = hub_visit
                hub_count += live[element_sets[place]]
        seen[-1] += 1
        visit, count = seen[-1], hub_count
        for entry in range(set_start[member], set_start[member + 1]):
            element = set_elements[entry]
            if element != hub:
                for place in range(element_start[element], element_start[element + 1]):
                    other = np.uint32(
                        element_sets[place]
                    )  # Unsigned, it needs no check for a negative index.
                    count += live[other] & (seen[other] != visit) & (seen_at_hub[other] != hub_visit)
                    seen[other] = visit
        costs.meeting[member] = count


@kernel
def discount(incidence: Incidence, free: Flags, dead: Indices, costs: Costs, stop: StopFlag) -> None:
    """Take the sets that just died out of the costs of the live sets that they meet."""
    set_start, set_elements, element_start, element_sets = incidence
    count, seen, _ = costs
    for member in dead:
        if stop[0]:
            return
        seen[-1] += 1
        visit = seen[-1]
        for entry in range(set_start[member], set_start[member + 1]):
            element = set_elements[entry]
            if free[element]:
                for place in range(element_start[element], element_start[element + 1]):
                    other = element_sets[place]
                    count[other] -= seen[other] != visit
                    seen[other] = visit
