from bidpack.solver.cover.search import MOVE_SECONDS, CoverSearch
from bidpack.solver.program.incumbent import Incumbent
from tests.solver.programs import by_highs, counted, shortfall, translated


def test_it_reaches_the_optimum_with_duals_near_those_of_the_lp():
    program = translated("cover", 600).program
    incumbent, pace = Incumbent(program), counted(20_000, MOVE_SECONDS)
    CoverSearch(incumbent, seed=0).run(pace, pace.seconds_left())
    assert incumbent.value == by_highs(program)
    assert shortfall(by_highs(program, integer=False), incumbent.bound) < 0.02
