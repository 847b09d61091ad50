"""Compiling the kernels ahead of the first auction. Otherwise each is compiled when it is first needed."""

from bidpack.solving.packing.compilation import is_packing_compiled, warm_up_packing
from bidpack.solving.program.compilation import are_programs_compiled, warm_up_programs
from bidpack.solving.proving.prove import warm_up_cliques


def warm_up() -> None:
    """Call every kernel once, so that no solve, here or in a forked process, spends its time loading one."""
    # First, since `is_packing_compiled` speaks for it too.
    warm_up_cliques()
    warm_up_packing()
    warm_up_programs()


def is_compiled() -> bool:
    """Whether the kernels are in numba's cache, so that `warm_up` takes seconds and not a minute."""
    return is_packing_compiled() and are_programs_compiled()
