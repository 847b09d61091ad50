"""HiGHS reads the files back, and gets the optimum."""

import highspy
import pytest

from bidpack import Auction, read, solve
from bidpack.certificate.program_files import lp_file, mps_file
from tests.auctions import HARBOUR
from tests.tenders import BruteForce, random_tender

pytestmark = pytest.mark.parametrize(("suffix", "write"), [("mps", mps_file), ("lp", lp_file)])


def optimum(path, content):
    path.write_bytes(content)
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(name, value)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return (
        None if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible else highs.getObjectiveValue()
    )


@pytest.mark.parametrize("direction", ["sell", "buy"])
def test_random_auctions(tmp_path, suffix, write, direction):
    for seed in range(40):
        brute = BruteForce(tender := random_tender(seed, direction))
        expected = None if brute.best() is None else pytest.approx(float(brute.sign * brute.best()))
        assert optimum(tmp_path / f"model.{suffix}", write(Auction.from_dict(tender))) == expected


@pytest.mark.parametrize("name", ["harbour", "freight", "spectrum"])
def test_the_examples(tmp_path, suffix, write, name):
    auction = read(HARBOUR.with_stem(name))
    assert optimum(tmp_path / f"model.{suffix}", write(auction)) == pytest.approx(
        float(solve(auction).objective)
    )


def test_names_stay_in_comments(tmp_path, suffix, write):
    name = "a\nEnd\nENDATA\r\u2028" + "é" * 200
    auction = Auction([{"id": name, "bidder": name, "items": [name], "price": 7}])
    assert optimum(tmp_path / f"model.{suffix}", write(auction)) == 7
