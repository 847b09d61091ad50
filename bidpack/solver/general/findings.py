"""What the threads of the general path share, besides the incumbent."""

from dataclasses import dataclass, field

from bidpack.kernels.sparse import Floats
from bidpack.solver.program.box import Box
from bidpack.solver.program.choice_model import ChoiceModel, Guess, Relaxed

_MAX_PROMISING = 10


@dataclass
class Findings:
    model: ChoiceModel
    guess: Guess
    root: Relaxed
    """From the guess, until the LP is solved."""
    tried: set[bytes] = field(default_factory=set)
    """The sets of major choices that have been explored."""
    promising: list[tuple[float, Box]] = field(default_factory=list)
    """The best of those whose LP beat the incumbent, each with that bound, for HiGHS to search."""

    def is_new(self, values: Floats) -> bool:
        """Whether these major choices are seen for the first time."""
        key = (values[self.model.majors] > 0.5).tobytes()
        is_new = key not in self.tried
        self.tried.add(key)
        return is_new

    def keep_promising(self, bound: float, box: Box) -> None:
        self.promising = sorted([*self.promising, (bound, box)], key=lambda pair: pair[0])[-_MAX_PROMISING:]
