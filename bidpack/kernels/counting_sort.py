"""Sorting by small whole keys, in linear time."""

import numpy as np

from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Integers


@kernel
def counting_order(keys: Integers) -> Integers:
    """The positions of `keys`, none below 0, in ascending order. Equal keys keep their order."""
    largest = 0
    for key in keys:
        largest = max(largest, key)
    place = np.zeros(largest + 2, np.int64)
    for key in keys:
        place[key + 1] += 1
    for key in range(largest):
        place[key + 1] += place[key]
    order = np.empty(len(keys), np.int64)
    for position, key in enumerate(keys):
        order[place[key]] = position
        place[key] += 1
    return order
