"""What a cell of an exported table holds, and writing it to a workbook."""

from decimal import Decimal
from typing import Any

from bidpack.model.money import format_amount
from bidpack.model.quantity import Quantity, as_quantity

MAX_EXACT_DIGITS = 15


class Count(Decimal):
    """A number that is no money, such as 120.5 tonnes."""

    __slots__ = ()


Cell = str | Decimal | int | None
"""An int or a Count is shown as it is. Any other Decimal is money."""


def count(number: Quantity) -> int | Count:
    number = as_quantity(number)
    return number if isinstance(number, int) else Count(number)


def is_money(cell: Cell) -> bool:
    return type(cell) is Decimal


def money_format(places: int) -> str:
    return f"#,##0.{'0' * places}".rstrip(".")


def write_cell(worksheet: Any, row: int, column: int, cell: Cell, style: Any = None) -> None:
    """Text stays text, and a number with more digits than a float holds is written as text too."""
    if isinstance(cell, Decimal | int):
        text = format_amount(Decimal(cell))
        if len(text.replace(".", "").strip("-0")) <= MAX_EXACT_DIGITS:
            worksheet.write_number(row, column, float(cell), style)
        else:
            worksheet.write_string(row, column, text)
    elif cell and cell.startswith("<r>") and cell.endswith("</r>"):
        # XlsxWriter would take this for its own markup and write it unescaped.
        worksheet.write_rich_string(row, column, cell[0], cell[1], cell[2:])
    elif cell is not None:
        worksheet.write_string(row, column, cell, style)
