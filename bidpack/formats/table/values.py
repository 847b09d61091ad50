"""The values in a table's columns: money, counts, percentages and lists of names."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial

from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import Amounts, exchange_rate, is_amount
from bidpack.formats.table.currency import currency_in, meanings
from bidpack.formats.table.sheet import IS_PERCENTAGE, Unusable
from bidpack.formats.table.table import Table
from bidpack.model.errors import quoted
from bidpack.model.names import BLANKS

Values = Callable[[int], Decimal | None]
"""The number in each row. None if there is none, or if it has a fault, which is then noted."""

_SCALE = re.compile(
    r"000|(?<!per )(?<!/)\b(thousands?|millions?|billions?|[km]|mio|mn|bn|tsd|cents?|pence)\b", re.I
)
_PERCENT = re.compile(r"([-+]?[0-9]{1,9}(?:[.,][0-9]{1,20})?)\s*(%?)")
_LIST_SEPARATOR = re.compile(r"[;,|\n]")


def amounts_of(table: Table, part: str) -> Amounts:
    """A column of money, in the auction's currency."""
    column, context = table.parts[part], table.context
    if column in table.amounts:
        return table.amounts[column]
    header, rates = table.headers[column], {}
    if in_header := currency_in(header):
        rates[in_header] = exchange_rate(context, in_header, table.locate_header(column))
    if _SCALE.search(header):
        context.warn(
            "price_unit",
            f"Amounts under {quoted(header)} were read as written, with no scaling. If they are in "
            "thousands, millions or cents, convert them to plain amounts.",
        )
    amounts = table.amounts[column] = _amounts(table, part)
    named, beside = amounts.currencies(), table.cells("currency")
    if "currency" in table.parts and part not in ("reserve", "baseline"):
        stated = (row for row, cell in enumerate(table.columns[column]) if beside[row] and is_amount(cell))
        # A sign such as `$` says less than a code does.
        for row in stated:
            if row not in named or meanings(beside[row]) <= meanings(named[row]):
                named[row] = str(beside[row])
    for row, currency in named.items():
        if currency not in rates:
            rates[currency] = exchange_rate(context, currency, table.locate(row, part))
    if any(rates.values()):
        each = (rates.get(named.get(row, in_header or "")) for row in range(len(table.rows)))
        amounts.rates = {row: rate for row, rate in enumerate(each) if rate}
    return amounts


def _amounts(table: Table, part: str) -> Amounts:
    locate = partial(table.locate, part=table.parts[part])
    return Amounts(table.cells(part), locate, table.context, table.sheet.delimiter)


def values_of(table: Table, part: str, *, is_money: bool = False, signed: bool = False) -> Values:
    """A column in which a cell may be left open, as may the whole column."""
    if part not in table.parts:
        return lambda _: None
    column = table.parts[part]
    cells, amounts = table.cells(part), (amounts_of if is_money else _amounts)(table, part)
    left_open = words.NOT_GIVEN | words.INCLUDED if "charge" in part or "part" in part else words.NOT_GIVEN

    def value(row: int) -> Decimal | None:
        if not cells[row]:
            return None
        try:
            return amounts.value(row, signed=signed)
        except ValueError as error:
            if cells[row].casefold() not in left_open:
                table.fault(row, column, f"the {part.replace('_', ' ')} {error}")
            return None

    return value


def is_percentage(cell: str) -> bool:
    return cell.endswith("%") or (isinstance(cell, Unusable) and cell.cause == IS_PERCENTAGE)


def percent_in(table: Table, row: int, part: str) -> Decimal | None:
    """3 for `3%`, for a workbook's 0.03 shown as a percentage, and for a bare `3`."""
    cell = table.cells(part)[row]
    if cell.casefold() in words.NOT_GIVEN:
        return None
    match = _PERCENT.fullmatch(cell.replace("\u2212", "-"))
    if not match:
        table.fault(row, part, f"must be a percentage such as 2.5%, not {quoted(cell)}")
        return None
    number = Decimal(match[1].replace(",", "."))
    if is_percentage(cell):
        return number if match[2] else number.scaleb(2)
    if 0 < abs(number) < 1:
        message = (
            f"{quoted(cell)} can mean {number}% or {number.scaleb(2):f}%; write it as text, with its % sign"
        )
        table.fault(row, part, message)
    return number


def names_in_cell(cell: str) -> tuple[str, ...]:
    return tuple(filter(None, (name.strip(BLANKS) for name in _LIST_SEPARATOR.split(cell))))
