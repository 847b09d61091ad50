"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

_Function = TypeVar("_Function", bound=Callable[..., Any])

to_int = cast(Callable[[Any], int], np.int64)
"""In a kernel, a 64-bit integer. `int` keeps a narrow type, and a literal compiles a second version."""


def kernel(function: _Function) -> _Function:
    """Compile with numba, without the GIL, cached on disk if any folder is writable.

    numba's own `parallel=True` is never used: its thread pool hangs a forked worker.
    """
    return _compile(function)


def tight_kernel(function: _Function) -> _Function:
    """A kernel without reference counting, which can cost more than an inner loop's own work.

    It cannot allocate or return arrays, nor call a kernel that returns one. Its sums of floats may be
    reordered, which lets them use vectors.
    """
    return _compile(function, _nrt=False, fastmath={"reassoc", "contract"})


def inline_kernel(function: _Function) -> _Function:
    """A tight kernel that is always inlined: passing it a tuple of arrays would cost more than its work."""
    return _compile(function, _nrt=False, fastmath={"reassoc", "contract"}, forceinline=True)


def _compile(function: _Function, **flags: object) -> _Function:
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **flags}
    try:
        return cast(_Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:
        return cast(_Function, numba.njit(**options)(function))


def is_cached(compiled: Any) -> bool:
    """Whether a kernel is loaded, or can be from disk. numba has no public way to ask."""
    index = getattr(compiled._cache, "_cache_file", None)
    return bool(compiled.signatures or (index and index._load_index()))
