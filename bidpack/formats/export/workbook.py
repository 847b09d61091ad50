"""Tables as the sheets of a workbook that is fit to print."""

import io
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cache
from typing import Any

from bidpack.formats.export.cells import MAX_EXACT_DIGITS, Cell, is_money, money_format, write_cell
from bidpack.formats.export.tables import Table
from bidpack.model.currency import minor_places
from bidpack.model.money import decimal_places

_MAX_CELL_LENGTH = 32_767
_MAX_SHEET_ROWS = 1_048_575
_MAX_WIDTH = 90


def workbook_of(tables: Iterable[Table], places: int, currency: str | None) -> bytes:
    """Money has the decimals of the currency, or else `places`, and more only where it would be rounded."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        for table in tables:
            for page, start in enumerate(range(0, len(table.rows) or 1, _MAX_SHEET_ROWS), 1):
                name = table.name if page == 1 else f"{table.name} {page}"
                sheet = Table(name, table.headers, table.rows[start : start + _MAX_SHEET_ROWS])
                own = minor_places(currency)
                _write_sheet(workbook, sheet, _shared_places(sheet, places) if own is None else own)
    return content.getvalue()


def _shared_places(sheet: Table, places: int) -> int:
    amounts = (cell for row in sheet.rows for cell in row if isinstance(cell, Decimal) and is_money(cell))
    needed = decimal_places(amounts)
    return max(places, needed, 2) if needed > 0 else places


def _write_sheet(workbook: Any, sheet: Table, places: int) -> None:
    worksheet = workbook.add_worksheet(sheet.name)
    worksheet.freeze_panes(1, 0)
    worksheet.set_landscape()
    worksheet.fit_to_pages(1, 0)
    worksheet.repeat_rows(0)
    side = "left" if sheet.name == "Summary" else "right"

    @cache
    def number_style(decimals: int) -> Any:
        return workbook.add_format(
            {"num_format": money_format(min(decimals, MAX_EXACT_DIGITS)), "align": side}
        )

    for row, cells in enumerate(sheet.rows, 1):
        for column, cell in enumerate(_fitted(cells)):
            style = None
            if isinstance(cell, Decimal):
                style = number_style(max(decimal_places([cell]), places if is_money(cell) else 0))
            elif isinstance(cell, int):
                style = number_style(0)
            write_cell(worksheet, row, column, cell, style)
    for column, header in enumerate(sheet.headers):
        cells = [row[column] for row in sheet.rows if row[column] is not None]
        align = "left" if not cells or isinstance(cells[0], str) else side
        write_cell(
            worksheet, 0, column, header, workbook.add_format({"bold": True, "bottom": 1, "align": align})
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
