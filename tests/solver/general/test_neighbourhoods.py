import numpy as np
import pytest

from bidpack.solver.general.neighbourhoods import Neighbourhood
from bidpack.solver.program.mip import BRIEF, MipSolve
from tests.solver.general.facilities import set_up, solve_root, with_one_supplier


@pytest.mark.parametrize("kind", [Neighbourhood.core, Neighbourhood.by_regret, Neighbourhood.related])
def test_a_small_neighbourhood_holds_a_better_award(kind):
    incumbent = with_one_supplier()
    findings, explorer = set_up(incumbent)
    solve_root(findings, explorer.pace)
    model, start = findings.model, incumbent.value
    values = model.scaled.columns(incumbent.values)
    near = kind(Neighbourhood(model, model.root, findings.root, values, explorer.random), 60)
    assert near.holds(values)
    assert np.count_nonzero(near.lower < near.upper) < len(values) / 2
    MipSolve(incumbent, model.exact_bounds(near)).search(explorer.pace.lend(0.1), BRIEF, explorer.pace.stop)
    assert incumbent.value > start
