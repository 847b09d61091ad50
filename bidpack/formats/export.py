"""A result as a spreadsheet. Names stay text, and amounts keep every digit."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from bidpack.formats import wording
from bidpack.formats.reading_words import how_read
from bidpack.model.money import decimal_places, format_amount
from bidpack.model.result import Result

Cell = str | Decimal | None

_CSV_COLUMNS = ("section", "bid", "bidder", "items", "price", "payment", "name", "value")
# Where a spreadsheet could begin a cell with a formula, whichever delimiter its locale splits at.
_FORMULA_START = re.compile(r"""(^|[;\t\r\n])(?=[ "]*[=+\-@]|(?<![\s\S])\s+[=+\-@])""")
_MAX_CELL_LENGTH = 32_767
_MAX_SHEET_ROWS = 1_048_575
_MAX_EXACT_DIGITS = 15


class _Sheet(NamedTuple):
    name: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Cell]]


def result_csv(result: Result) -> bytes:
    """One table, whose first column says what each row is. UTF-8 with the mark that Excel needs."""
    text = io.StringIO()
    writer = csv.DictWriter(text, _CSV_COLUMNS)
    writer.writeheader()
    writer.writerows({key: _csv_cell(cell) for key, cell in row.items()} for row in _csv_rows(result))
    return text.getvalue().encode("utf-8-sig")


def result_xlsx(result: Result) -> bytes:
    """A workbook with a sheet for each part of the result."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        for sheet in _sheets(result):
            for page, start in enumerate(range(0, len(sheet.rows) or 1, _MAX_SHEET_ROWS), 1):
                name = sheet.name if page == 1 else f"{sheet.name} {page}"
                _write_sheet(
                    workbook, _Sheet(name, sheet.headers, sheet.rows[start : start + _MAX_SHEET_ROWS])
                )
    return content.getvalue()


def _summary(result: Result) -> list[tuple[str, Cell]]:
    return [
        ("status", result.status),
        ("outcome", wording.outcome(result)),
        ("revenue", result.revenue),
        ("objective", result.objective),
        ("upper bound", result.upper_bound),
        ("payment rule", wording.payment_rule(result.payments)),
        ("total payments", result.payments.total),
        ("winning bids", Decimal(len(result.winners))),
        ("unsold items", Decimal(len(result.unsold))),
        ("auction sha256", result.certificate.auction_sha256),
        *(("blocking coalition", wording.blocking(entry)) for entry in result.payments.coalitions or ()),
        *(("warning", notice.message) for notice in result.warnings),
        *(("input", line) for line in (how_read(result.reading) if result.reading else ())),
    ]


def _csv_rows(result: Result) -> Iterator[dict[str, Cell]]:
    for winner in result.winners:
        yield {"section": "winner", **winner.model_dump(), "items": "; ".join(winner.items)}
    for entry in result.payments.bidders:
        yield {"section": "payment", "bidder": entry.bidder, "payment": entry.payment}
    for item in result.unsold:
        yield {"section": "unsold", "items": item}
    for item, share in (result.item_shares or {}).items():
        yield {"section": "share", "items": item, "value": share}
    for name, value in _summary(result):
        yield {"section": "summary", "name": name, "value": value}


def _csv_cell(cell: Cell) -> str:
    return format_amount(cell) if isinstance(cell, Decimal) else _FORMULA_START.sub(r"\1'", cell or "")


def payment_table(result: Result) -> tuple[list[str], list[list[Cell]]]:
    """Headers and rows, with the columns that explain the rule in force."""
    columns = {"Bidder": "bidder", "Bid total": "bid_total", "Payment": "payment"}
    if result.payments.rule == "core":
        columns["VCG payment"] = "vcg_payment"
    if result.payments.rule != "pay_as_bid":
        columns["Objective without"] = "objective_without"
    rows = [[getattr(entry, field) for field in columns.values()] for entry in result.payments.bidders]
    return list(columns), rows


def _sheets(result: Result) -> Iterator[_Sheet]:
    winners: list[Sequence[Cell]] = [
        (won.bid, won.bidder, won.price, *_in_cells("; ".join(won.items))) for won in result.winners
    ]
    yield _Sheet("Winners", ("Bid", "Bidder", "Price", "Items"), winners)
    yield _Sheet("Payments", *payment_table(result))
    yield _Sheet("Unsold", ("Item",), [(item,) for item in result.unsold])
    if result.item_shares is not None:
        yield _Sheet("Shares", ("Item", "Share"), list(result.item_shares.items()))
    summary: list[Sequence[Cell]] = [
        [name, *_in_cells(value)] if isinstance(value, str) else [name, value]
        for name, value in _summary(result)
    ]
    yield _Sheet("Summary", ("Name", "Value"), summary)


def _in_cells(text: str) -> list[str]:
    """Text too long for one cell goes on in the next."""
    return [text[start : start + _MAX_CELL_LENGTH] for start in range(0, len(text), _MAX_CELL_LENGTH)]


def _write_sheet(workbook: Any, sheet: _Sheet) -> None:
    worksheet = workbook.add_worksheet(sheet.name)
    worksheet.write_row(0, 0, sheet.headers, workbook.add_format({"bold": True, "bottom": 1}))
    worksheet.freeze_panes(1, 0)
    places = decimal_places(cell for row in sheet.rows for cell in row if isinstance(cell, Decimal))
    decimals = "." + "0" * min(max(places, 2), _MAX_EXACT_DIGITS) if places > 0 else ""
    style = {"align": "left"} if sheet.name == "Summary" else {"num_format": f"#,##0{decimals}"}
    amount_format = workbook.add_format(style)
    for row, cells in enumerate(sheet.rows, 1):
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                _write_text(worksheet, row, column, cell)
            elif (
                cell is not None
                and len(format_amount(cell).replace(".", "").strip("-0")) <= _MAX_EXACT_DIGITS
            ):
                worksheet.write_number(row, column, float(cell), amount_format)
            elif cell is not None:
                _write_text(worksheet, row, column, format_amount(cell))
    for column, header in enumerate(sheet.headers):
        longest = max((len(str(cells[column])) for cells in sheet.rows), default=0)
        worksheet.set_column(column, column, min(max(len(header), longest) + 6, 90))


def _write_text(worksheet: Any, row: int, column: int, text: str) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup and write it unescaped.
        worksheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        worksheet.write_string(row, column, text)
