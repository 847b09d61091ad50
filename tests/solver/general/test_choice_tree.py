import math

from bidpack.solver.general.choice_tree import ChoiceTree
from bidpack.solver.general.dive import Diver
from tests.solver.general.facilities import optimum, set_up, solve_root, with_one_supplier


def test_the_tree_closes_the_gap_that_the_lp_leaves():
    incumbent = with_one_supplier()
    findings, explorer = set_up(incumbent)
    diver = Diver(incumbent, findings.model, solve_root(findings, explorer.pace), explorer.pace)
    assert findings.root.bound > optimum() + 1
    ChoiceTree(incumbent, findings).run(diver, math.inf)
    assert incumbent.value == incumbent.bound == optimum()
