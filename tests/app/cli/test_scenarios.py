import json
import zipfile

import pytest

from tests.app.calls import ROOT
from tests.app.cli.commands import run
from tests.purchases import COST, TENDER


@pytest.fixture
def tender(tmp_path):
    (path := tmp_path / "tender.json").write_text(json.dumps(TENDER))
    return path


def test_a_scenario_is_written_for_solve(tender, tmp_path):
    (rules := tmp_path / "rules.json").write_text('[{"limit": "winners", "max": 3}]')
    done = run("scenario", tender, "--new-rules", rules, "--require-bid", "e2", "--reprice-bid", "e2=600")
    assert "This is a what-if" in done.stderr
    result = json.loads(run("solve", "-", "--json", stdin=done.stdout).stdout)
    assert ("e2", "600") in [(won["bid"], won["price"]) for won in result["winners"]] and result[
        "cost"
    ] != COST


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        pytest.param(["--exclude-bidder", "Eastwey"], "--exclude-bidder: no standing bid", id="misspelt"),
        pytest.param(["--reprice-bid", "e2"], "as in a1=95", id="no price"),
        pytest.param(["-o", "out.csv"], "must end in .json", id="not JSON"),
    ],
)
def test_a_fault_names_its_flag(tender, flags, message):
    done = run("scenario", tender, *flags)
    assert done.exit_code == 2 and message in done.stderr


def test_explain_gives_the_rivals_and_the_price_to_tie(tender, tmp_path):
    run("solve", tender, "-o", result := tmp_path / "result.json")
    text = run("explain", tender, result, "e2").stdout
    assert "40 x York-Hull" in text and "It would have tied at 635.51 a unit, which is 84.49 less." in text
    assert json.loads(run("explain", tender, result, "e2", "--json").stdout)["break_even"] == "635.51"
    assert run("explain", tender, result, "e22").exit_code == 2


def test_weights_and_values_are_flags_and_each_winner_gets_its_own_sheet(tmp_path):
    paving, sheets = ROOT / "examples" / "paving.json", tmp_path / "sheets.zip"
    changed = run("scenario", paving, "--weight", "lead days=0", "--value", "Cedar:quality=5").stdout
    assert [one["weight"] for one in json.loads(changed)["criteria"]] == ["0", "-0.25"]
    assert json.loads(changed)["bidders"][2]["values"] == {"lead days": "10", "quality": "5"}
    assert "did you mean 'quality'" in run("scenario", paving, "--weight", "qualty=1").stderr
    assert "(Road marking)" in " ".join(run("solve", paving, "-o", sheets).stdout.split())
    assert "Award - Birch.xlsx" in zipfile.ZipFile(sheets).namelist()
