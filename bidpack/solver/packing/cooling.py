"""What both annealers share: the cooling schedule."""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.sparse import Floats
from bidpack.solver.packing.problem import Packing, max_by_element, sum_by_set


class Schedule(NamedTuple):
    """`moves` moves, cooling geometrically; each forces in the best of `draws` random sets."""

    moves: int
    hot: float
    cold: float
    draws: int


def in_integers(
    packing: Packing, scores: Floats, schedule: Schedule, max_gain: int
) -> tuple[Floats, Schedule]:
    """Scores and temperatures, scaled up as far as no set's gain or loss can exceed `max_gain`."""
    scale = max_gain / min(sum_by_set(packing, max_by_element(packing, scores)).max(), scores.sum())
    return np.floor(scores * scale), schedule._replace(hot=schedule.hot * scale, cold=schedule.cold * scale)
