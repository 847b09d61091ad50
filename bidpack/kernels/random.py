"""A random generator whose state a kernel can carry."""

import numpy as np

from bidpack.kernels.bits import Bits
from bidpack.kernels.jit import tight_kernel, to_int


def new_state(generator: np.random.Generator) -> Bits:
    # Only the first word is used; the rest keep another thread's state off its cache line.
    return generator.integers(0, 2**63, 16, dtype=np.uint64)


@tight_kernel
def _next_32_bits(state: Bits) -> np.uint64:
    """SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    word = state[0]
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.uint64(word >> np.uint64(32))


@tight_kernel
def random_below(state: Bits, limit: int) -> int:
    return to_int((_next_32_bits(state) * np.uint64(limit)) >> np.uint64(32))


@tight_kernel
def random_share(state: Bits) -> float:
    """From 0 up to 1."""
    return float(_next_32_bits(state) * 2.0**-32)


@tight_kernel
def accepts(state: Bits, gain: float, temperature: float) -> bool:
    """Metropolis's rule. Losses that would pass once in 100,000 times are refused without a draw."""
    if gain >= 0:
        return True
    return bool(gain > -12 * temperature and _next_32_bits(state) < 2.0**32 * np.exp(gain / temperature))
