from bidpack.solver.general.dive import Diver
from bidpack.solver.program.incumbent import Incumbent
from tests.solver.general.facilities import facilities, optimum, set_up, solve_root
from tests.solver.programs import shortfall


def test_a_dive_turns_a_fractional_lp_into_a_good_award(monkeypatch):
    # HiGHS would otherwise repair the LP's solution, even if the dive did nothing.
    monkeypatch.setattr("bidpack.solver.general.dive.repair", lambda *_: False)
    incumbent = Incumbent(facilities().program)
    findings, explorer = set_up(incumbent)
    model, lp = findings.model, solve_root(findings, explorer.pace)
    assert len(model.open_choices(findings.root.values.copy()))
    assert Diver(incumbent, model, lp, explorer.pace).dive(model.root, findings.root)
    assert shortfall(incumbent.value, optimum()) < 0.03
