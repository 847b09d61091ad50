from bidpack.solver.program.choice_model import ChoiceModel
from bidpack.solver.program.guesses import first_guess
from tests.solver.general.facilities import facilities
from tests.solver.programs import by_highs, counted, shortfall


def test_the_lagrangian_bound_is_near_that_of_the_lp():
    model = ChoiceModel(facilities().program)
    bound = model.relaxation_at(first_guess(model, counted(10**6))).bound
    assert -1e-9 <= shortfall(by_highs(model.program, integer=False), bound) < 0.005
