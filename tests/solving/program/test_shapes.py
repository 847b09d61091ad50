"""The searches for each shape, against brute force and against HiGHS on the exported program."""

from itertools import count

import highspy
import pytest

from benchmarks.general_generators import GENERAL_KINDS, generate_general
from bidpack import solve, verify
from bidpack.certificate.program_files import mps_file
from bidpack.solver import auto
from bidpack.solver.shapes import CoverShape, GeneralShape, KnapsackShape, TenderShape
from bidpack.solving.program import shape
from bidpack.solving.program.translation import Translation
from tests.solving.program.test_against_brute_force import checked
from tests.tenders import random_tender

SMALL = {"freight": 20, "spectrum": 8, "cover": 400, "partition": 600, "knapsack": 62}
LARGE = {"freight": 300, "spectrum": 1000, "cover": 8000, "partition": 20_000, "knapsack": 500}
SHAPES = {"freight": TenderShape, "spectrum": KnapsackShape, "cover": CoverShape, "knapsack": KnapsackShape}


def by_highs(auction, folder):
    (path := folder / "program.mps").write_bytes(mps_file(auction))
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(name, value)
    highs.readModel(str(path))
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize("kind", GENERAL_KINDS)
def test_each_kind_is_recognised(kind):
    found = shape.shape_of(Translation(generate_general(kind, SMALL[kind])))
    assert type(found) is SHAPES.get(kind, GeneralShape)


@pytest.mark.parametrize("kind", ["freight", "spectrum", "cover", "partition"])
@pytest.mark.slow
def test_the_optimum_is_that_of_highs(kind, tmp_path):
    auction = generate_general(kind, SMALL[kind])
    result = solve(auction, time_limit=20)
    assert result.status == "optimal" and verify(auction, result)
    assert float(result.objective) == pytest.approx(by_highs(auction, tmp_path), rel=1e-9)


@pytest.mark.parametrize("direction", ["sell", "buy"])
@pytest.mark.parametrize(
    "features",
    [None, ["quantities", "xor"], ["quantities"], ["at_least"]],
    ids=["any features", "quantities and xor", "quantities", "at_least"],
)
def test_the_searches_agree_with_brute_force(direction, features, monkeypatch):
    monkeypatch.setattr(shape, "MAX_DECISIONS_WITHOUT_SEARCH", 0)
    monkeypatch.setattr(auto, "_MAX_SMALL_ENTRIES", 0)
    for seed in range(15):
        checked(random_tender(seed, direction, features), threads=2)


@pytest.mark.parametrize(
    "kind",
    [
        "freight",
        pytest.param("spectrum", marks=pytest.mark.slow),
        pytest.param("cover", marks=pytest.mark.slow),
        "knapsack",
    ],
)
def test_cancelling_keeps_a_verified_award(kind):
    auction, looks = generate_general(kind, LARGE[kind]), count()
    result = solve(auction, time_limit=600, should_stop=lambda: next(looks) > 10)
    assert result.stats.stop_reason == "cancelled" and result.has_allocation and verify(auction, result)
