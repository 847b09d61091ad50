import math

from bidpack.solver.general.major_tree import MajorTree
from tests.solver.general.facilities import optimum, set_up, with_one_supplier


def test_the_tree_on_winners_closes_the_gap_that_the_lagrangian_leaves():
    incumbent = with_one_supplier()
    findings, explorer = set_up(incumbent)
    assert findings.root.bound > optimum() + 1
    MajorTree(incumbent, findings).run(explorer, math.inf)
    assert incumbent.value == incumbent.bound == optimum()
