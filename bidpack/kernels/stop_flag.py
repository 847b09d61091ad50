"""How a running kernel is told to stop."""

import numpy as np
from numpy.typing import NDArray

StopFlag = NDArray[np.uint8]
"""One byte that kernels poll. Another thread sets it to end the work."""


def new_stop_flag() -> StopFlag:
    return np.zeros(1, np.uint8)
