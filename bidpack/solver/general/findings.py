"""What the threads of the general path share, besides the incumbent."""

from dataclasses import dataclass, field

from bidpack.kernels.sparse import Floats
from bidpack.solver.general.sifted_lp import SiftedLp
from bidpack.solver.pace import Pace
from bidpack.solver.program.choice_model import ChoiceModel, Guess, Relaxed
from bidpack.solver.program.node_bounds import NodeBounds

_MAX_PROMISING = 10


@dataclass
class Findings:
    model: ChoiceModel
    guess: Guess
    root: Relaxed
    """The root relaxation. It comes from the Lagrangian guess until the LP has been solved."""
    tried: set[bytes] = field(default_factory=set)
    """The sets of major choices that have been explored."""
    promising: list[tuple[float, NodeBounds]] = field(default_factory=list)
    """The best of those whose LP beat the incumbent, each with that bound, for HiGHS to search."""

    def root_lp(self, pace: Pace) -> SiftedLp:
        """A new LP, for one thread, that starts from the root's solution."""
        return SiftedLp(self.model, self.guess._replace(duals=self.root.duals, means=self.root.values), pace)

    def is_new(self, values: Floats) -> bool:
        """Whether these major choices are seen for the first time."""
        key = (values[self.model.majors] > 0.5).tobytes()
        is_new = key not in self.tried
        self.tried.add(key)
        return is_new

    def take_promising(self) -> tuple[float, NodeBounds] | None:
        """The one that promises most. Another thread may be adding to them meanwhile."""
        promising = self.promising
        self.promising = promising[:-1]
        return promising[-1] if promising else None

    def keep_promising(self, bound: float, bounds: NodeBounds) -> None:
        self.promising = sorted([*self.promising, (bound, bounds)], key=lambda pair: pair[0])[
            -_MAX_PROMISING:
        ]
