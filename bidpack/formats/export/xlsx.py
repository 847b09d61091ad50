"""A result as a workbook."""

import io
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from bidpack.formats import wording
from bidpack.formats.export.tables import (
    Cell,
    Table,
    bidder_table,
    item_table,
    payment_table,
    rule_table,
    summary,
)
from bidpack.model.money import decimal_places, format_amount
from bidpack.model.result import Result

_MAX_CELL_LENGTH = 32_767
_MAX_SHEET_ROWS = 1_048_575
_MAX_EXACT_DIGITS = 15
_MAX_WIDTH = 90


def result_xlsx(result: Result) -> bytes:
    """A workbook with a sheet for each part of the result."""
    import xlsxwriter

    content = io.BytesIO()
    places = wording.shared_places(wording.amounts_of(result))
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        for sheet in _sheets(result):
            for page, start in enumerate(range(0, len(sheet.rows) or 1, _MAX_SHEET_ROWS), 1):
                name = sheet.name if page == 1 else f"{sheet.name} {page}"
                rows = sheet.rows[start : start + _MAX_SHEET_ROWS]
                _write_sheet(workbook, Table(name, sheet.headers, rows), places)
    return content.getvalue()


def _sheets(result: Result) -> list[Table]:
    """A purchase is forwarded to people, so its summary and its award come first."""
    write = wording.amount_writer(wording.amounts_of(result))
    overview = Table("Summary", ("Name", "Value"), summary(result, write))
    if not result.has_allocation:
        return [overview]
    award = [item_table(result), bidder_table(result)] if result.version > 1 else []
    if result.rules:
        award.append(rule_table(result, write))
    if result.direction == "sell":
        return [*_details(result), overview, *award]
    return [overview, *award, *_details(result)]


def _details(result: Result) -> Iterator[Table]:
    words, has_units = wording.VOCABULARY[result.direction], result.version > 1
    headers: tuple[str, ...] = ("Bid", words.bidder, "Price", f"{words.item}s")
    if has_units:
        headers += ("Quantity", "Total")
    winners: list[Sequence[Cell]] = []
    for won in result.winners:
        row: tuple[Cell, ...] = (won.bid, won.bidder, won.price, "; ".join(won.items))
        if has_units:
            row += (won.quantity, won.total)
        winners.append(row)
    yield Table("Winners", headers, winners)
    yield payment_table(result)
    left_over = [(item, units) if has_units else (item,) for item, units in result.unawarded.items()]
    yield Table(words.left_over, (words.item, "Units") if has_units else (words.item,), left_over)
    if result.item_shares is not None:
        yield Table("Shares", (words.item, "Share"), list(result.item_shares.items()))


def _write_sheet(workbook: Any, sheet: Table, places: int) -> None:
    worksheet = workbook.add_worksheet(sheet.name)
    worksheet.freeze_panes(1, 0)
    worksheet.set_landscape()
    worksheet.fit_to_pages(1, 0)
    # More decimals than the rest of the workbook only where it would otherwise show an amount rounded.
    needed = decimal_places(cell for row in sheet.rows for cell in row if isinstance(cell, Decimal))
    if needed > 0:
        needed = max(needed, 2)
    places = min(max(places, needed), _MAX_EXACT_DIGITS)
    side = "left" if sheet.name == "Summary" else "right"
    formats = {
        Decimal: workbook.add_format({"num_format": f"#,##0.{'0' * places}".rstrip("."), "align": side}),
        int: workbook.add_format({"num_format": "#,##0", "align": side}),
    }
    for row, cells in enumerate(sheet.rows, 1):
        for column, cell in enumerate(_fitted(cells)):
            if isinstance(cell, str):
                write_text(worksheet, row, column, cell)
            elif cell is not None:
                write_amount(worksheet, row, column, cell, formats[type(cell)])
    for column, header in enumerate(sheet.headers):
        cells = [row[column] for row in sheet.rows if row[column] is not None]
        align = "left" if not cells or isinstance(cells[0], str) else side
        worksheet.write_string(
            0, column, header, workbook.add_format({"bold": True, "bottom": 1, "align": align})
        )
        longest = max(len(str(cell)) for cell in (header, *cells))
        worksheet.set_column(column, column, min(longest + 6, _MAX_WIDTH))


def _fitted(cells: Sequence[Cell]) -> list[Cell]:
    """Text too long for one cell goes on after the row's last."""
    fitted = [cell[:_MAX_CELL_LENGTH] if isinstance(cell, str) else cell for cell in cells]
    for text in (cell for cell in cells if isinstance(cell, str)):
        starts = range(_MAX_CELL_LENGTH, len(text), _MAX_CELL_LENGTH)
        fitted += (text[start : start + _MAX_CELL_LENGTH] for start in starts)
    return fitted


def _fits_a_float(number: Decimal | int) -> bool:
    return len(format_amount(Decimal(number)).replace(".", "").strip("-0")) <= _MAX_EXACT_DIGITS


def write_amount(worksheet: Any, row: int, column: int, amount: Decimal | int, style: Any = None) -> None:
    if _fits_a_float(amount):
        worksheet.write_number(row, column, float(amount), style)
    else:
        write_text(worksheet, row, column, format_amount(Decimal(amount)))


def write_text(worksheet: Any, row: int, column: int, text: str) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup and write it unescaped.
        worksheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        worksheet.write_string(row, column, text)
