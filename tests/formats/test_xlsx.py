import io
import zipfile
from datetime import date
from decimal import Decimal

import openpyxl
import pytest

from bidpack.model.errors import TooLargeError
from bidpack.model.limits import Limits
from tests.formats.helpers import QUAY, bundles, codes, faults, offers, read
from tests.formats.writers import workbook

HEADER = ["Bidder", "Items", "Price"]
BIDS = [HEADER, ["Acme", "A;B", 1200.5], ["Bo", "B;C", 1350], ["Côté", "C", 400.25], ["Di", "A", 200]]
RESERVES = [["Item", "Reserve"], ["A", 10]]
SHEET = "xl/worksheets/sheet1.xml"


def with_cell(reference, value, **cell_format):
    return workbook(
        BIDS, adjust=lambda book, sheet: sheet.write(reference, value, book.add_format(cell_format))
    )


def rewritten(data, part, change):
    content = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return content.getvalue()


def test_a_workbook_from_another_writer_that_starts_anywhere():
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active["B1"] = "Quay auction"
    for row in [[], *BIDS]:
        book.active.append([None, *row])
    book.save(content)
    auction = read(content.getvalue())
    assert (offers(auction), auction.reading.sheet, auction.warnings) == (QUAY, "Sheet", [])


def test_inline_rich_and_unreferenced_cells_under_a_namespace_prefix():
    def text(*runs):
        return (
            f'<x:c t="inlineStr"><x:is>{"".join(f"<x:r><x:t>{run}</x:t></x:r>" for run in runs)}</x:is></x:c>'
        )

    xml = (
        '<x:worksheet xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><x:sheetData>'
        f"<x:row>{text('items')}{text('pr', 'ice')}</x:row>"
        f"<x:row>{text('R&amp;D_x000D_')}<x:c><x:v>1.1000000000000001</x:v></x:c></x:row>"
        "</x:sheetData></x:worksheet>"
    )
    assert offers(read(rewritten(workbook(BIDS), SHEET, lambda _: xml))) == [("R&D", Decimal("1.1"))]


@pytest.mark.parametrize(
    ("stored", "price"),
    [
        (1.2, "1.2"),
        (1.125, "1.125"),
        (0.7999999999999999, "0.8"),
        (1.198212456310464, "1.198212456310464"),
        (1e-7, "1e-7"),
    ],
)
def test_a_number_is_the_decimal_that_was_meant(stored, price):
    assert read(with_cell("C2", stored), decimal_mark=",").bids[0].price == Decimal(price)


def test_numbers_as_item_names_are_what_the_sheet_shows():
    assert bundles(with_cell("B2", 7))[0] == ["7"]
    assert bundles(with_cell("B2", 7, num_format="000"))[0] == ["007"]


def test_a_formula_gives_its_saved_value():
    assert (
        offers(read(workbook(BIDS, adjust=lambda _, sheet: sheet.write_formula("C3", "=2*675", None, 1350))))
        == QUAY
    )


@pytest.mark.parametrize(
    ("reference", "value", "number_format", "expected"),
    [
        pytest.param(
            "C2",
            "=2*600",
            "General",
            "the price is a formula with no saved value",
            id="formula without a value",
        ),
        pytest.param(
            "C2",
            date(2027, 5, 1),
            "d.m.yy",
            "the price holds a date or time (2027-05-01)",
            id="date as a price",
        ),
        pytest.param("C2", 0.5, "0%", "the price is a percentage", id="percentage as a price"),
        pytest.param("C2", True, "General", "the price must be a number", id="boolean as a price"),
        pytest.param("B2", date(2027, 1, 2), "d-mmm", "the cell holds a date", id="date as items"),
        pytest.param("B2", 1.2, "General", "the number 1.2 may be a list of items", id="fraction as items"),
        pytest.param(
            "B2", 101102, "#,##0", "the number 101102 may be a list of items", id="grouped digits as items"
        ),
    ],
)
def test_cells_that_are_not_what_they_seem(reference, value, number_format, expected):
    assert f"sheet 'Sheet1', cell {reference}: {expected}" in faults(
        with_cell(reference, value, num_format=number_format)
    )


def test_an_error_in_a_matrix_is_no_blank():
    rows = [["Price", "A", "B"], [5, 1, 0], [6, 0, 1]]
    data = workbook(rows, adjust=lambda _, sheet: sheet.write_formula("C2", "=Z1/Z2", None, "#DIV/0!"))
    assert "cell C2: the cell holds the error '#DIV/0!'" in faults(data)


def test_currencies_in_number_formats():
    def adjust(book, sheet):
        sheet.write("C2", 5, book.add_format({"num_format": "#,##0.00 [$€-407]"}))
        sheet.write("C3", 6, book.add_format({"num_format": '"$"#,##0.00'}))

    assert "cell C3: mixed currencies" in faults(workbook(BIDS, adjust=adjust))
    assert read(with_cell("C2", 5, num_format="[$-407]#,##0")).reading.currency is None


def test_a_merged_bidder_holds_for_all_its_rows():
    auction = read(workbook(BIDS, adjust=lambda _, sheet: sheet.merge_range("A2:A4", "Acme")))
    assert [bid.bidder for bid in auction.bids] == ["Acme", "Acme", "Acme", "Di"]


def with_runs(reference, *runs, **cell_format):
    def adjust(book, sheet):
        parts = [book.add_format(run) if isinstance(run, dict) else run for run in runs]
        sheet.write_rich_string(reference, *parts, book.add_format(cell_format))

    return workbook(BIDS, adjust=adjust)


STRUCK, RAISED, BOLD = {"font_strikeout": True}, {"font_script": 1}, {"bold": True}


@pytest.mark.parametrize(
    "data",
    [
        pytest.param(with_runs("C5", STRUCK, "180", " 200"), id="old price struck"),
        pytest.param(with_runs("C5", "180", BOLD, "200", **STRUCK), id="cell struck but for the new price"),
        pytest.param(with_runs("C5", "200", RAISED, "1"), id="footnote on a price"),
        pytest.param(with_runs("B5", "A", STRUCK, ";C"), id="item struck"),
        pytest.param(with_runs("B5", "A", RAISED, "*"), id="footnote on an item"),
    ],
)
def test_struck_parts_and_footnote_marks_are_left_out(data):
    auction = read(data)
    assert (offers(auction), codes(auction)) == (QUAY, ["cell_formatting"])


def test_raised_text_that_is_no_footnote():
    assert "may be cents or a footnote" in faults(with_runs("C5", "200", RAISED, "50"))
    assert bundles(with_runs("B5", "Hall 40 m", RAISED, "2"))[3] == ["Hall 40 m2"]


def test_a_merged_mark_is_in_all_its_cells():
    rows = [["Bidder", "A", "B", "C", "Price"], ["Acme", "", "", "", 5], ["Bo", "", "", "x", 6]]
    assert bundles(workbook(rows, adjust=lambda _, sheet: sheet.merge_range("B2:C3", "x"))) == [
        ["A", "B"],
        ["A", "B", "C"],
    ]


def test_a_price_merged_over_rows_is_asked_about():
    rows = [HEADER, ["Acme", "A"], ["Acme", "B"]]
    data = workbook(rows, adjust=lambda _, sheet: sheet.merge_range("C2:C3", 9))
    assert "cell C2: the price is merged" in faults(data)
    assert offers(read(data, layout="long")) == [("AB", 9)]
    assert offers(read(data, layout="list")) == [("A", 9), ("B", 9)]


def test_a_hidden_row_takes_part_with_a_warning():
    auction = read(workbook(BIDS, adjust=lambda _, sheet: sheet.set_row(2, options={"hidden": True})))
    assert (offers(auction), codes(auction)) == (QUAY, ["hidden_rows"])


def with_struck(sheets, name, *references):
    book, content = openpyxl.load_workbook(io.BytesIO(workbook(**sheets))), io.BytesIO()
    for reference in references:
        book[name][reference].font = openpyxl.styles.Font(strike=True)
    book.save(content)
    return content.getvalue()


TENDER = {
    "Rates": [["", "", "Carriers"], ["Lane", "Loads", "Alder", "Birch"], ["x", 10, 5, 6], ["y", 8, 7, 4]],
    "Terms": [["Carrier", "Fixed cost"], ["Alder", 3]],
    "Rules": [["Rule", "Value"], ["Max winners", 1]],
}


@pytest.mark.parametrize(
    ("sheets", "name", "reference"),
    [
        pytest.param({"Bids": BIDS}, "Bids", "A3", id="bidder"),
        pytest.param({"Bids": BIDS}, "Bids", "C5", id="price"),
        pytest.param({"Bids": BIDS, "Lots": RESERVES}, "Lots", "B2", id="reserve"),
        pytest.param(TENDER, "Rates", "D4", id="rate in a bid tab"),
        pytest.param(TENDER, "Rates", "C2", id="bidder in a bid tab"),
        pytest.param(TENDER, "Terms", "B2", id="bidder's term"),
        pytest.param(TENDER, "Rules", "A2", id="rule"),
    ],
)
def test_a_struck_cell_that_counts_is_asked_about(sheets, name, reference):
    data = with_struck(sheets, name, reference)
    assert f"sheet '{name}', cell {reference}: the cell is struck through" in faults(data)
    kept = read(data, keep_struck=True)
    assert kept.to_dict() == read(workbook(**sheets)).to_dict() and "struck_rows" in codes(kept)


def test_a_struck_title_or_note_changes_nothing():
    rows = [["Draft"], [*HEADER, "Notes"], *([*row, "call back"] for row in BIDS[1:])]
    auction = read(with_struck({"Bids": rows}, "Bids", "A1", "D3"))
    assert (offers(auction), codes(auction)) == (QUAY, [])
    rows[1][3] = "Old price"
    assert offers(read(with_struck({"Bids": rows}, "Bids", "D3"), ignore_columns="Old price")) == QUAY


def test_the_sheets_of_bids_and_reserves_are_found_among_others():
    data = workbook(Cover=[["Quay auction"]], Lots=RESERVES, Blank=[], Offers=BIDS)
    auction = read(data)
    assert (offers(auction), auction.items[0], auction.reading.sheet) == (QUAY, ("A", 10), "Offers")
    assert "Sheets not read: 'Cover'." in auction.reading.notes
    assert read(data, reserves_sheet="none").items[0] == ("A", 0)


def test_two_sheets_of_bids_are_settled_by_the_option():
    data = workbook(Early=BIDS, Late=BIDS[:2])
    assert "'Early', 'Late'; name one with the option `sheet`" in faults(data)
    assert len(read(data, sheet="late").bids) == 1
    assert "did you mean 'Late'" in faults(data, sheet="Lat")


def test_another_sheet_with_prices_is_pointed_out():
    assert codes(read(workbook(Bids=BIDS, Catalogue=[["Item", "Price"], ["A", 1]]))) == ["other_sheet"]


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: xml.replace(b"<sheetData>", b"<sheetData>" + b" " * 10**7),
        lambda xml: xml.replace(
            b"</sheetData>", b'<row><c r="XFD1"><v>1</v></c></row>' * 100 + b"</sheetData>"
        ),
    ],
    ids=["padding", "far cells"],
)
def test_a_small_file_that_unpacks_large_is_refused(change):
    data = rewritten(workbook(BIDS), SHEET, change)
    assert len(data) < 20_000
    with pytest.raises(TooLargeError, match="once unpacked"):
        read(data, limits=Limits(max_bytes=10**6))


def test_a_stray_cell_in_the_far_corner_costs_little():
    assert offers(read(with_cell("XFD1048576", "x"))) == QUAY


def test_damage_is_reported():
    data = workbook(BIDS)
    with_entities = rewritten(
        data, SHEET, lambda xml: xml.replace(b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet')
    )
    for broken in (data[:-100], rewritten(data, SHEET, lambda xml: xml[:-200]), with_entities):
        assert "damaged or cut short" in faults(broken)


@pytest.mark.parametrize(("member", "expected"), [("content.xml", "damaged"), ("bids.csv", "unpack it")])
def test_other_archives(member, expected):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(member, "")
    assert expected in faults(content.getvalue())
