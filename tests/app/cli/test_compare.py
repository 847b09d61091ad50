import json

import pytest

from tests.app.cli.commands import HARBOUR, run
from tests.purchases import COST_OF_CAP, INFEASIBLE, TENDER


@pytest.fixture
def results(tmp_path):
    auctions = {"free": TENDER | {"rules": []}, "capped": TENDER, "infeasible": INFEASIBLE}
    for name, auction in auctions.items():
        run("solve", "-", "-o", tmp_path / f"{name}.json", stdin=json.dumps(auction))
    return [tmp_path / f"{name}.json" for name in auctions]


def test_the_report_has_the_lots_the_bidders_and_the_totals(results):
    free, capped, infeasible = results
    lines = [" ".join(line.split()) for line in run("compare", free, capped).stdout.splitlines()]
    assert "York-Hull Northline: 40 Quickhaul: 40" in lines
    assert "Quickhaul 0 48 0.00 34000.50 34000.50" in lines
    assert "Cost 134000.00 134800.50 800.50" in lines
    assert json.loads(run("compare", free, capped, "--json").stdout)["difference"]["total"] == COST_OF_CAP
    assert "(infeasible)" in run("compare", free, infeasible).stdout


def test_a_sale_beside_a_purchase_is_bad_input(results, tmp_path):
    run("solve", HARBOUR, "-o", tmp_path / "sale.json")
    refused = run("compare", results[0], tmp_path / "sale.json")
    assert (refused.exit_code, "a sale and the other a purchase" in refused.stderr) == (2, True)
