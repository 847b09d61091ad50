from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.solver.program.tree import Tree
from tests.solver.general.facilities import optimum, with_one_supplier


def test_the_exact_tree_branches_to_the_optimum():
    incumbent = with_one_supplier()
    tree = Tree(incumbent)
    assert tree.run(2000, new_stop_flag())
    assert tree.nodes > 1 and incumbent.value == optimum()
