from bidpack.solver.program.incumbent import Incumbent
from tests.solver.general.facilities import facilities, optimum, set_up, with_one_supplier
from tests.solver.programs import shortfall


def test_the_first_award_has_good_winners():
    incumbent = Incumbent(facilities().program)
    set_up(incumbent)[1].find_first()
    assert shortfall(incumbent.value, optimum()) < 0.03


def test_changing_the_winners_improves_a_poor_award():
    incumbent = with_one_supplier()
    assert shortfall(incumbent.value, optimum()) > 0.05
    _, explorer = set_up(incumbent)
    for _ in range(20):
        explorer.change_majors()
    assert shortfall(incumbent.value, optimum()) < 0.01
