import csv
import io
import json
from decimal import Decimal

import pytest

import bidpack
from bidpack.formats import wording
from bidpack.formats.export import result_csv
from tests.formats.export.test_sales import sheets
from tests.purchases import INFEASIBLE, TENDER


def solve(document, **options):
    return bidpack.solve(bidpack.Auction.from_dict(document), **options)


@pytest.fixture(scope="module")
def result():
    return solve(TENDER, rule_costs=True)


def test_the_workbook_leads_with_the_summary_and_the_award(result):
    book = {name: list(sheet.values)[1:] for name, sheet in sheets(result).items()}
    assert list(book)[:4] == ["Summary", "Award by lot", "Award by supplier", "Rules"]
    summary = dict(book["Summary"])
    assert (summary["cost"], summary["savings"]) == (134800.5, 10799.5)
    assert "the lowest total wins" in summary["direction"]
    assert book["Award by lot"][:2] == [
        ("Leeds-York", "Northline", 112, 120, "n1", 900, 100800, None),
        ("Leeds-York", "Quickhaul", 8, 120, "q2", None, None, "in a package of 2 lots"),
    ]
    assert book["Award by supplier"][1] == ("Quickhaul", 2, 48, 34000.5, None, 34000.5)
    assert book["Rules"] == [
        ("no one over 70%", "units", "at most 70%", 112, "Northline", "yes", 800.5, None)
    ]


def test_the_csv_adds_up_and_keeps_its_first_columns(result):
    rows = list(csv.DictReader(io.StringIO(result_csv(result).decode("utf-8-sig"))))
    assert ",".join(rows[0]).startswith("section,bid,bidder,items,price,payment,name,value,")
    assert sum(Decimal(row["total"] or 0) for row in rows) == result.cost
    assert sum(int(row["quantity"]) for row in rows if row["section"] == "award") == 160
    assert [(row["binding"], row["cost"]) for row in rows if row["section"] == "rule"] == [("yes", "800.5")]


def test_names_of_lots_suppliers_and_rules_never_run():
    text = json.dumps(TENDER)
    for name in ("Northline", "Leeds-York", "no one"):
        text = text.replace(name, f"={name}")
    result = solve(json.loads(text))
    assert not [
        cell for sheet in sheets(result).values() for row in sheet for cell in row if cell.data_type == "f"
    ]
    assert b",=" not in result_csv(result)


def test_a_conflict_is_all_that_an_infeasible_result_exports():
    result = solve(INFEASIBLE)
    (summary,) = sheets(result).values()
    assert {("conflict", result.conflict.message), ("rule in conflict", "one carrier")} <= set(summary.values)


def test_the_room_below_a_cost_is_rounded_up(result):
    update = {"status": "feasible", "objective": Decimal(300), "lower_bound": Decimal(299)}
    assert "at most 0.34% less is possible" in wording.outcome(
        result.model_copy(update=update), is_proven=False
    )
