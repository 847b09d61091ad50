"""From an auction to its result: the translation to integers, the run, ties and payments."""

from bidpack.solving.compilation import is_compiled, warm_up
from bidpack.solving.explaining.explain import explain
from bidpack.solving.proving.prove import prove
from bidpack.solving.run import solve

__all__ = ["explain", "is_compiled", "prove", "solve", "warm_up"]
