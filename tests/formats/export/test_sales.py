import csv
import io
from decimal import Decimal

import openpyxl
import pytest

import bidpack
from bidpack.formats import wording
from bidpack.formats.export import result_csv, result_xlsx

NAMES = [
    "=1+1",
    "+cmd",
    "-2",
    "@SUM(A1)",
    " =1",
    "\t=1",
    "a;=1",
    "<r><t>x</r>",
    "http://a.example",
    "007",
    "a\x07b",
]


@pytest.fixture(scope="module")
def result():
    bids = [{"id": name, "bidder": name, "items": [name], "price": "0.1"} for name in NAMES]
    bids.append({"bidder": "Côté", "items": ["long"], "price": "1.1982124563104641"})
    return bidpack.solve(bidpack.Auction(bids, items=[*NAMES, "long", "=spare"]))


def sheets(result):
    return {sheet.title: sheet for sheet in openpyxl.load_workbook(io.BytesIO(result_xlsx(result)))}


def test_csv_has_every_part_and_exact_amounts(result):
    rows = list(csv.DictReader(io.StringIO(result_csv(result).decode("utf-8-sig"))))
    assert {row["section"] for row in rows} == {"winner", "payment", "unsold", "summary"}
    summary = {row["name"]: row["value"] for row in rows if row["section"] == "summary"}
    for column, name in (("price", "revenue"), ("payment", "total payments")):
        assert sum(Decimal(row[column] or 0) for row in rows) == Decimal(summary[name]) == result.revenue


@pytest.mark.parametrize("delimiter", ",;\t", ids=["comma", "semicolon", "tab"])
def test_no_csv_cell_starts_a_formula_under_any_delimiter(result, delimiter):
    rows = csv.reader(io.StringIO(result_csv(result).decode("utf-8-sig")), delimiter=delimiter)
    assert not [cell for row in rows for cell in row if cell.lstrip().startswith(("=", "+", "-", "@"))]


def test_xlsx_keeps_names_as_text_and_amounts_whole(result):
    book = sheets(result)
    assert list(book) == ["Winners", "Payments", "Unsold", "Summary"]
    assert not [cell for sheet in book.values() for row in sheet for cell in row if cell.data_type == "f"]
    _, *winners = book["Winners"].values
    assert [row[1] for row in winners[: len(NAMES) - 1]] == NAMES[:-1]
    assert (winners[0][2], winners[-1][2]) == (0.1, "1.1982124563104641")
    assert list(book["Unsold"].values) == [("Item",), ("=spare",)]


def test_a_bundle_too_long_for_a_cell_goes_on_in_the_next():
    items = [f"{number:0200}" for number in range(200)]
    _, row = sheets(bidpack.solve(bidpack.Auction([{"items": items, "price": 1}])))["Winners"].values
    assert "".join(row[3:]).split("; ") == items


def test_an_empty_result_and_shares_have_their_sheets():
    assert "Shares" in sheets(bidpack.solve(bidpack.Auction([]), item_shares=True))


def test_the_room_above_a_result_is_rounded_up(result):
    unproven = result.model_copy(
        update={"status": "feasible", "objective": Decimal(300), "upper_bound": Decimal(301)}
    )
    assert "at most 0.34% more is possible" in wording.outcome(unproven, is_proven=False)
