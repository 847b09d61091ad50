"""Each exact method on its own, against brute force."""

import numpy as np
import psutil
import pytest

from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.solver import mip_runner
from bidpack.solver.packing import lp_tree, mip, node_lp
from bidpack.solver.packing.branching import Branching
from bidpack.solver.packing.clique_cuts import with_cliques
from bidpack.solver.packing.clique_tree import explore
from bidpack.solver.packing.conflicts import conflict_rows
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.lp_tree import branch_on_relaxation
from bidpack.solver.packing.node_lp import NodeLp
from bidpack.solver.packing.reductions import Reduction
from bidpack.solver.packing.relaxation import relax
from tests.solver.packing.packings import best_weight, cases, random_packing, seconds, weight_of


def assert_solved(incumbent):
    assert (
        weight_of(incumbent.packing, incumbent.chosen)
        == incumbent.value
        == incumbent.bound
        == best_weight(incumbent.packing)
    )


@pytest.fixture
def unreduced(monkeypatch):
    """The reductions would solve these small packings before HiGHS saw them."""

    def everything(incumbent, stop):
        return Reduction(np.empty(0, np.int64), [np.arange(len(incumbent.packing.weights))])

    monkeypatch.setattr(mip, "reduce", everything)


def test_tree_finds_the_optimum():
    for case in cases(20):
        packing = random_packing(*case)
        count = len(packing.weights)
        conflicts = conflict_rows(packing.incidence, 0, count)
        found = explore(conflicts, packing.weights, np.arange(count), 0, 10**9, new_stop_flag())
        assert found.complete
        assert found.value == weight_of(packing, found.chosen) == best_weight(packing), case


def test_branching_proves_the_optimum():
    for case in cases(15):
        incumbent = Incumbent(random_packing(*case))
        branching = Branching(incumbent)
        while branching.advance(10**9, new_stop_flag()):
            pass
        assert_solved(incumbent)


def test_branching_claims_nothing_once_a_branch_is_cut_short():
    incumbent = Incumbent(random_packing(0, "plain", elements=60, sets=(90, 90), sizes=(3, 5)))
    branching = Branching(incumbent)
    outcomes = [branching.advance(1, new_stop_flag()) for _ in range(90)]
    assert not all(outcomes) and not incumbent.proven


@pytest.fixture(params=[1000, 0], ids=["dense inverse", "HiGHS"])
def each_lp_engine(request, monkeypatch):
    monkeypatch.setattr(node_lp, "_MAX_DENSE_ELEMENTS", request.param)


def test_cliques_keep_every_conflict_and_no_more_and_tighten_the_relaxation():
    tighter = 0
    for case in cases(8):
        packing = random_packing(*case, sets=(20, 50), sizes=(2, 4))
        plain, cut = NodeLp(packing), with_cliques(packing, new_stop_flag())
        conflicts = [conflict_rows(lp.packing.incidence, 0, len(packing.weights)) for lp in (plain, cut)]
        assert np.array_equal(*conflicts), case
        before, after = (lp.solve(packing.weights > 0, 0, new_stop_flag()).bound for lp in (plain, cut))
        assert after >= best_weight(packing), case
        tighter += after < before
    assert tighter > 10


@pytest.mark.usefixtures("each_lp_engine")
@pytest.mark.parametrize(
    "limit",
    ["_MAX_BASES_BYTES", "_NODES_PER_PLUNGE", None],
    ids=["few bases kept", "short plunges", "default limits"],
)
def test_lp_tree_proves_the_optimum(limit, monkeypatch):
    if limit:
        monkeypatch.setattr(lp_tree, limit, 2)
    for case in cases(12):
        incumbent = Incumbent(random_packing(*case, sets=(10, 50), sizes=(2, 4)))
        branch_on_relaxation(incumbent, np.inf, new_stop_flag())
        assert_solved(incumbent)


@pytest.mark.usefixtures("each_lp_engine")
def test_lp_tree_cut_short_keeps_a_true_bound():
    for case in cases(10):
        incumbent = Incumbent(random_packing(*case, sizes=(3, 4)))
        branch_on_relaxation(incumbent, 40, new_stop_flag())
        assert incumbent.bound >= best_weight(incumbent.packing), case


@pytest.mark.parametrize("weights", ["equal", "ties", "plain"])
def test_simplex_reaches_the_bound_of_highs(weights):
    packing = random_packing(1, weights, elements=80, sets=(400, 400))
    incumbent = Incumbent(packing)
    relax(incumbent, seconds(60), new_stop_flag())
    assert NodeLp(packing).solve(np.ones(400, np.bool_), 0, new_stop_flag()).bound == incumbent.bound


def test_a_gap_lets_exact_methods_stop_but_not_lie():
    for case in cases(6):
        packing = random_packing(*case, sizes=(3, 4))
        by_lp, by_bits = Incumbent(packing, gap=0.1), Incumbent(packing, gap=0.1)
        branch_on_relaxation(by_lp, np.inf, new_stop_flag())
        branching = Branching(by_bits)
        while branching.advance(10**9, new_stop_flag()):
            pass
        for incumbent in (by_lp, by_bits):
            assert (
                incumbent.done
                and incumbent.bound >= best_weight(packing)
                and incumbent.value >= 0.9 * incumbent.bound
            )


@pytest.mark.usefixtures("unreduced")
def test_highs_is_exact_or_states_its_tolerance():
    for seed, weights in cases(5):
        incumbent = Incumbent(random_packing(seed, weights, sets=(10, 40), sizes=(2, 4)))
        mip.prove(incumbent, seconds(60), new_stop_flag())
        assert incumbent.proven
        if weights in ("wide", "near"):
            assert (
                incumbent.value
                <= best_weight(incumbent.packing)
                <= incumbent.bound
                <= incumbent.value * (1 + 2e-9)
            )
        else:
            assert_solved(incumbent)


@pytest.mark.usefixtures("unreduced")
def test_highs_in_a_process_proves_the_optimum_and_is_gone(monkeypatch):
    monkeypatch.setattr(mip_runner, "_MAX_ENTRIES_IN_THREAD", 0)
    before = psutil.Process().children()
    incumbent = Incumbent(random_packing(3, "plain", sizes=(3, 4)))
    mip.prove(incumbent, seconds(60), new_stop_flag())
    assert_solved(incumbent)
    assert psutil.Process().children() == before


def test_highs_in_a_process_is_killed_when_stopped():
    before = psutil.Process().children()
    incumbent = Incumbent(random_packing(0, "plain", elements=500, sets=(4000, 4000), sizes=(4, 8)))
    started = []

    def child_has_started():
        started.extend(child for child in psutil.Process().children() if child not in before)
        return bool(started)

    budget = seconds(600, interrupted=child_has_started)
    budget.call(lambda stop: mip.prove(incumbent, budget, stop))
    assert started and not started[0].is_running() and not incumbent.proven
