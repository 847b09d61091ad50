"""Columns that are no part of a bid. Leaving one out must never change the auction unnoticed."""

import re

from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import check_currency
from bidpack.formats.table.columns import holds_numbers
from bidpack.formats.table.roles import BIDDER_ROLES, ROLE_OF
from bidpack.formats.table.table import Bundles, Table
from bidpack.model.errors import quoted

_HARMLESS = frozenset(words.REMARK + words.BIDDER + words.ID + words.UNIT)
_LIMITING = frozenset(
    words.names(
        "max, min, limit, cap, capacity, moq, discount, rebate, surcharge, budget, quantity, qty, units, tier"
    )
)
_COSTLY = frozenset(
    words.names("fee, fees, charge, charges, freight, shipping, delivery, setup, tooling, volume")
)
_DESCRIPTIVE = frozenset(
    words.names(
        "time, lead, days, weeks, date, temp, temperature, estimate, increment, age, height, width, length"
    )
)
_OUT = frozenset(
    words.names(
        "withdrawn, cancelled, canceled, rejected, disqualified, excluded, invalid, void, superseded, "
        "non-compliant"
    )
)
_BEFORE_COMMA = re.compile(r"\D*[0-9]+")
_AFTER_COMMA = re.compile(r"[0-9]{1,3}(\.[0-9]+)?(\s*\D{1,3})?")


def check_spare_columns(
    table: Table, spare: list[int], rows: list[int], bundles: Bundles, *, is_purchase: bool
) -> None:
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
        if table.sheet.delimiter and 0 < table.header_width <= column:
            _refuse_surplus(table, column, filled)
        elif not filled or name in _HARMLESS or _counts_items(table, column, filled, bundles):
            continue
        elif (out := _first_withdrawn(table, column, filled)) is not None:
            advice = (
                f"delete the row, or name {quoted(table.label(column))} in the option `ignore_columns` to "
                "let it take part"
            )
            table.fault(
                out, column, f"{quoted(cells[out])} suggests that this bid should not take part; {advice}"
            )
        else:
            account_for(table, column, is_purchase=is_purchase)
    if table.sheet.delimiter == ",":
        _check_split_prices(table, rows, bundles)


def _counts_items(table: Table, column: int, rows: list[int], bundles: Bundles) -> bool:
    cells = table.columns[column]
    is_count = table.names[column] in words.ITEM_COUNT or not {"quantity", "qty", "units"}.isdisjoint(
        table.names[column].split()
    )
    return is_count and all(cells[row] in ("1", str(len(bundles[row]))) for row in rows)


def _first_withdrawn(table: Table, column: int, rows: list[int]) -> int | None:
    name, cells = table.names[column], table.columns[column]
    # The mark that means "out" under a header such as `Withdrawn` or `Valid`.
    out = True if name in _OUT else False if name in ("valid", "active", "compliant") else "no mark"
    taken_out = {cell for cell in set(cells) if cell.casefold() in _OUT or words.mark(cell) is out}
    return next((row for row in rows if cells[row] in taken_out), None)


def _refuse_surplus(table: Table, column: int, filled: list[int]) -> None:
    for row in filled:
        if not any(table.rows[row][table.header_width : column]):
            message = (
                f"the row has {len(table.rows[row])} cells but the header has {table.header_width}; "
                f"a cell that contains {table.sheet.delimiter!r} needs quotes around it"
            )
            table.fault(row, column, message)


def account_for(table: Table, column: int, *, is_purchase: bool) -> None:
    """Ask about a column whose numbers seem to limit or to cost something. Warn of any other."""
    name, label = table.names[column], quoted(table.label(column))
    header_words, role = set(name.split()), ROLE_OF.get(name)
    is_weighty = (
        header_words & _LIMITING
        or name in words.QUANTITY
        or role in (*BIDDER_ROLES, "capacity", "min_order", "reserve")
    )
    if is_purchase:
        is_weighty = (
            is_weighty
            or header_words & _COSTLY
            or role in ("quantity", "stock")
            or name in words.ONE_OFF_COST
        )
    if is_weighty and header_words.isdisjoint(_DESCRIPTIVE) and holds_numbers(table, column):
        message = (
            f"column {label} may change the winners, but its meaning here is not known; name it in the "
            "option `quantity_column` or `capacity_column` if it holds quantities or capacities, move it to "
            "a sheet of lots, bidders' terms or rules, or name it in the option `ignore_columns` to leave "
            "it out"
        )
        table.builder.fault(table.locate_header(column), message)
        return
    advice = "If that is right, name it in the option `ignore_columns` to stop this warning."
    if name in words.STATUS:
        advice = "Every row takes part, whatever its status; delete the rows that should not."
    table.context.warn("ignored_column", f"Column {label} was not used. {advice}")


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
