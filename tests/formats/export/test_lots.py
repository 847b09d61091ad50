"""The award by lot, for a manager and for each supplier."""

import io
import zipfile
from decimal import Decimal

import openpyxl
import pytest

from bidpack import Auction, scenario, solve
from bidpack.formats.export import award_sheets, result_csv, result_xlsx
from bidpack.model.award import award_of
from bidpack.model.lot_award import lot_awards
from tests.purchases import PAVING
from tests.tenders import random_tender


def records(sheet):
    headers, *rows = sheet.values
    return [dict(zip(headers, row, strict=True)) for row in rows]


def workbook(document):
    auction = Auction.from_dict(document)
    return openpyxl.load_workbook(io.BytesIO(result_xlsx(solve(auction), auction)))


def test_a_lot_has_its_description_baseline_savings_and_next_best_offer():
    book = workbook(PAVING)
    first, second = records(book["Award by lot"])
    assert (first["Description"], first["Unit"], first["Baseline"], first["Savings"]) == (
        "Asphalt base",
        "t",
        90,
        800,
    )
    assert (second["Units"], second["Fixed charge"], second["Savings"]) == (20.5, 400, -174.5)
    assert (first["Next best offer"], first["Offered by"]) == (117.25, "Cedar")
    assert [
        (row["Supplier"], row["Charges"], row["Payment"]) for row in records(book["Award by supplier"])
    ] == [
        ("Alder", 150, 8350),
        ("Birch", 400, 2019.5),
    ]
    assert [row["Supplier"] for row in records(book["Lots by supplier"])] == ["Alder", "Birch"]


@pytest.mark.parametrize(
    ("currency", "formats"), [("JPY", ["#,##0", "#,##0.0"]), ("KWD", ["#,##0.000"] * 2)], ids=["JPY", "KWD"]
)
def test_money_has_the_decimals_of_its_currency_and_loses_no_digit(currency, formats):
    payments = workbook(PAVING | {"currency": currency})["Payments"]
    assert [cell.number_format for cell in payments["C"][1:]] == formats


def test_the_savings_by_lot_sum_to_those_of_the_result():
    features = ["quantities", "ranges", "steps", "reserves", "discounts", "charges", "at_least"]
    for seed in range(60):
        auction = Auction.from_dict(random_tender(seed, "buy", features))
        if (result := solve(auction)).has_allocation:
            by_lot = sum(part.savings for lot in lot_awards(award_of(auction, result)) for part in lot.parts)
            charges = sum(auction.terms_of(entry.bidder).fixed_charge for entry in result.payments.bidders)
            assert by_lot - charges == result.savings


def test_a_suppliers_own_sheet_has_nothing_of_its_rivals_or_of_the_buyers_figures():
    auction = scenario(PAVING, name="Without Cedar", exclude_bidders=["Cedar"])
    with zipfile.ZipFile(io.BytesIO(award_sheets(solve(auction), auction))) as archive:
        assert archive.namelist() == ["Award - Alder.xlsx", "Award - Birch.xlsx"]
        book = openpyxl.load_workbook(io.BytesIO(archive.read("Award - Birch.xlsx")))
    cells = {cell for sheet in book for row in sheet.values for cell in row}
    assert {"Birch", "Asphalt base", "Depot 2", 20.5, 79, 400, 2019.5} <= cells
    assert cells.isdisjoint({"Alder", "Cedar", "Without Cedar", 82, 90, 100, 150})


def test_suppliers_names_make_safe_and_distinct_file_names():
    names = ["../up", "a/b", "a\\b", "=1+1"]
    auction = Auction([{"bidder": name, "items": [at], "price": Decimal(1)} for at, name in enumerate(names)])
    with zipfile.ZipFile(io.BytesIO(award_sheets(solve(auction), auction))) as archive:
        files = archive.namelist()
    assert len(set(files)) == 4 and not any("/" in name or "\\" in name for name in files)


def test_the_csv_has_charges_criteria_and_descriptions():
    auction = Auction.from_dict(PAVING)
    text = result_csv(solve(auction), auction).decode("utf-8-sig")
    assert "winner,b,Birch,201,79,,,,20.5,1619.5,,,,400,Asphalt base,t" in text and "criterion," in text
