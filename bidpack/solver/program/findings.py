"""What the threads of the general path share, besides the incumbent."""

from dataclasses import dataclass, field

from bidpack.solver.program.box import Box
from bidpack.solver.program.choice_model import ChoiceModel, Guess, Relaxed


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
