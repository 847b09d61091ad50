"""Every derivation in a VIPR proof follows, by a checker that shares no code with bidpack."""

import pytest

from benchmarks.generators import generate
from bidpack import prove, solve
from tests.certificate.vipr_checker import ViprError, check_vipr
from tests.tenders import FEATURES, BruteForce, random_tender

# Maximise x + y, where 2x + 2y <= 3 and both are whole. Either x <= 0, or x >= 1.
BY_HAND = """\
VER 1.0
VAR 2
x y
INT 2
0 1
OBJ max
2 0 1 1 1
CON 3 2
low_x G 0 1 0 1
high_y L 1 1 1 1
room L 3 2 0 2 1 2
RTP range 1 1
SOL 1
best 1 0 1
DER 5
down L 0 1 0 1 { asm } -1
up G 1 1 0 1 { asm } -1
if_down L 1 OBJ { lin 2 1 1 3 1 } -1
if_up L 1 OBJ { rnd 1 2 1/2 } -1
always L 1 OBJ { uns 5 3 6 4 } -1
"""
FAULTS = {
    "a bound that is too tight": ("if_down L 1", "if_down L 0", "5 does not follow"),
    "a wrong multiplier": ("2 1/2", "2 1", "6 does not follow"),
    "a multiplier of the wrong sign": ("lin 2 1 1 3 1", "lin 2 1 1 0 1", "wrong sign"),
    "rounding without the reason": ("rnd", "lin", "6 does not follow"),
    "rounding a continuous variable": ("INT 2\n0 1", "INT 1\n0", "only whole numbers"),
    "a gap between the branches": ("up G 1", "up G 2", "leave a gap"),
    "an assumption that stays": ("uns 5 3 6 4", "uns 5 4 6 3", "does not prove the claim"),
    "a later constraint": ("rnd 1 2 1/2", "lin 1 7 1", "malformed"),
    "a solution that breaks a row": ("best 1 0 1", "best 2 0 1 1 1", "a solution breaks 2"),
    "a solution that is worse": ("best 1 0 1", "best 0", "no solution reaches"),
    "a false claim of infeasibility": ("range 1 1", "infeas", "does not prove the claim"),
}


def checked(auction):
    return check_vipr(prove(auction, solve(auction), format="vipr").decode())


def test_the_checker_accepts_a_proof_by_hand():
    assert check_vipr(BY_HAND) == (True, 1, {"asm", "lin", "rnd", "uns"})


@pytest.mark.parametrize(("right", "wrong", "fault"), FAULTS.values(), ids=FAULTS)
def test_the_checker_refuses(right, wrong, fault):
    with pytest.raises(ViprError, match=fault):
        check_vipr(BY_HAND.replace(right, wrong))


@pytest.mark.parametrize("direction", ["sell", "buy"])
@pytest.mark.parametrize(
    "seeds",
    [pytest.param(range(12), id="few"), pytest.param(range(12, 300), id="many", marks=pytest.mark.slow)],
)
def test_a_proof_shows_what_brute_force_finds(direction, seeds):
    feasible = set()
    for seed in seeds:
        tender = random_tender(seed, direction, FEATURES, ["cents", "ties", "wide"][seed % 3])
        brute, proven = BruteForce(tender), checked(tender)
        best = brute.best()
        assert proven[:2] == (direction == "sell", None if best is None else best * brute.sign), seed
        feasible.add(best is not None)
    assert feasible == {True, False}


def test_a_proof_with_many_nodes_holds():
    auction = generate("triples", 15, 40)
    proven = checked(auction)
    assert proven.optimum == solve(auction).objective and proven.reasons == {"asm", "lin", "rnd", "uns"}
