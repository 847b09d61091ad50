"""Columns that are no part of a bid. Leaving one out must never change the auction unnoticed."""

import re

from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import check_currency
from bidpack.formats.table.header import USUAL_NAMES
from bidpack.formats.table.table import Bundles, Table
from bidpack.model.errors import quoted

NO_QUANTITIES = "quantities are not supported: each item is a single unit"

_BEFORE_COMMA = re.compile(r"\D*[0-9]+")
_AFTER_COMMA = re.compile(r"[0-9]{1,3}(\.[0-9]+)?(\s*\D{1,3})?")


def check_spare_columns(table: Table, spare: list[int], rows: list[int], bundles: Bundles) -> None:
    """`rows` are those that are bids or parts of bids."""
    for column in spare:
        name, cells = table.names[column], table.columns[column]
        filled = [row for row in rows if cells[row]]
        if name in words.CURRENCY_COLUMN:
            table.context.reading.columns["currency"] = table.label(column)
            for currency, row in {cells[row]: row for row in reversed(filled)}.items():
                check_currency(table.context, str(currency), table.locate(row, column))
            continue
        table.context.reading.ignored_columns.append(table.label(column))
        if name in words.QUANTITY or not {"quantity", "qty", "units"}.isdisjoint(name.split()):
            check_quantities(table, column, {row: len(bundles[row]) for row in filled})
        elif table.sheet.delimiter and 0 < table.header_width <= column:
            _refuse_surplus(table, column, filled)
        elif filled and name not in words.REMARK + USUAL_NAMES["bidder"] + USUAL_NAMES["id"]:
            _warn_of(table, column)
    if table.sheet.delimiter == ",":
        _check_split_prices(table, rows, bundles)


def check_quantities(table: Table, column: int, sizes: dict[int, int]) -> None:
    """A quantity is harmless if it is always 1, or always counts the items of its row."""
    cells = table.columns[column]
    if all(cells[row] == str(size) for row, size in sizes.items()):
        return
    for row in sizes:
        if not words.mark(cells[row]):
            hint = (
                f"name {quoted(table.label(column))} in the option `ignore_columns` if it means "
                "something else"
            )
            table.fault(
                row, column, f"the bid asks for {quoted(cells[row])} units, but {NO_QUANTITIES}; {hint}"
            )


def _refuse_surplus(table: Table, column: int, filled: list[int]) -> None:
    for row in filled:
        if not any(table.rows[row][table.header_width : column]):
            message = (
                f"the row has {len(table.rows[row])} cells but the header has {table.header_width}; "
                f"a cell that contains {table.sheet.delimiter!r} needs quotes around it"
            )
            table.fault(row, column, message)


def _warn_of(table: Table, column: int) -> None:
    name, advice = (
        table.names[column],
        "If that is right, naming it in the option `ignore_columns` ends this warning.",
    )
    if name in words.RESERVE:
        advice = "Reserves are read from a sheet or a file of their own."
    elif name in words.STATUS:
        advice = "Every row takes part, whatever it says there."
    table.context.warn("ignored_column", f"Column {quoted(table.label(column))} was not used. {advice}")


def _check_split_prices(table: Table, rows: list[int], bundles: Bundles) -> None:
    """An unquoted 1,200 spills into the next cell, where it shows as a row of another length."""
    price = table.parts["price"]
    if price + 1 >= table.header_width:
        return
    is_unheaded = not table.headers[price + 1]
    if not is_unheaded and len(table.headers) == table.header_width:
        return
    has_numbered_items = all(item.isdecimal() for items in bundles for item in items)
    if has_numbered_items and table.parts.get("items") == price + 1:
        return
    for row in rows:
        if is_unheaded or len(table.rows[row]) > table.header_width:
            before, after = table.columns[price][row], table.columns[price + 1][row]
            if _BEFORE_COMMA.fullmatch(before) and _AFTER_COMMA.fullmatch(after) and len(after) > 1:
                message = (
                    f"{quoted(f'{before},{after}')} seems to be one price in two cells; put quotes around it"
                )
                table.fault(row, price, message)
