"""Duals from the linear relaxation."""

from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver import highs
from bidpack.solver.budget import Budget, wait_for
from bidpack.solver.pace import Pace
from bidpack.solver.program.choice_model import ChoiceModel
from bidpack.solver.program.guesses import first_guess
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.problem import Program

_QUICK_SECONDS = 0.5


def relax(incumbent: Incumbent, budget: Budget, stop: StopFlag) -> None:
    """Post the LP's duals or, where it would take too long, duals near them."""
    if not is_quick_to_relax(incumbent.program):
        model = ChoiceModel(incumbent.program)
        relaxed = model.relaxation_at(first_guess(model, Pace(budget, stop)))
        incumbent.offer_duals(model.scaled.row_duals(-relaxed.duals))
    if is_quick_to_relax(incumbent.program) or budget.affords(_lp_seconds(incumbent.program), 0.1):
        wait_for(lambda: _relax(incumbent, budget, stop), stop)


def is_quick_to_relax(program: Program) -> bool:
    return _lp_seconds(program) <= _QUICK_SECONDS


def _lp_seconds(program: Program) -> float:
    """A rough forecast."""
    return len(program.rows) * (5e-7 + 5e-9 * min(len(program.low), len(program.objective)))


def _relax(incumbent: Incumbent, budget: Budget, stop: StopFlag) -> None:
    scaled, model = incumbent.scaled, incumbent.scaled.model
    lp = highs.load(model, budget.seconds_left(), {"presolve": "off"}, integer=False)
    lp.cbIpmInterrupt.subscribe(lambda event: event.interrupt(bool(stop[0])))
    lp.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(bool(stop[0])))
    lp.run()
    solution = lp.getSolution()
    if solution.dual_valid and not stop[0]:
        incumbent.offer_rounded(highs.padded(solution.col_value, len(model.objective)))
        incumbent.offer_duals(scaled.row_duals(highs.padded(solution.row_dual, len(model.row_low))))
