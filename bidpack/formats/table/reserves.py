"""Reserves, from a sheet or a file of their own."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from bidpack.formats.context import Context
from bidpack.formats.source import check_count, refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import is_amount
from bidpack.formats.table.bids import amounts_of
from bidpack.formats.table.header import USUAL_NAMES, find_header, reserves_score
from bidpack.formats.table.sheet import Sheet
from bidpack.formats.table.spare_columns import check_quantities
from bidpack.formats.table.table import Table
from bidpack.model.bid import Item, SimpleItem
from bidpack.model.builder import AuctionBuilder
from bidpack.model.errors import MAX_PROBLEMS, InputError, Problem, quoted, suggestion


@dataclass
class Reserves:
    """Items with their reserves, and where each is listed."""

    items: Sequence[SimpleItem]
    locations: dict[str, str]


def read_reserves(sheet: Sheet, context: Context) -> Reserves:
    table = _find_table(sheet, context)
    amounts, locations = amounts_of(table, "reserve"), {}
    for row, name in enumerate(table.texts("id", range(len(table.rows)))):
        cell = table.cells("reserve")[row]
        if not name or words.TOTAL_LABEL.fullmatch(name):
            table.skip(table.numbers[row], "it names no item")
            continue
        reserve: Decimal | None = None
        try:
            reserve = amounts.value(row) if cell not in ("", "-") else None
        except ValueError as error:
            table.fault(row, "reserve", f"the reserve {error}")
        if sheet.delimiter and any(table.rows[row][table.header_width or 2 :]):
            table.fault(
                row, None, f"the row has too many cells; one that contains {sheet.delimiter!r} needs quotes"
            )
        table.builder.add_item(row, name, reserve)
        locations[name] = table.locate(row, "id")
    for column in (column for column, name in enumerate(table.names) if name in words.QUANTITY):
        check_quantities(table, column, {row: 1 for row, cell in enumerate(table.columns[column]) if cell})
    origin = "the reserves file" if sheet.prefix else f"sheet {quoted(sheet.name)}"
    context.note(f"Reserves were read from {origin}, for {len(locations)} of the items.")
    return Reserves(table.builder.finish()[0], locations)


def _find_table(sheet: Sheet, context: Context) -> Table:
    if sheet.rows and len(sheet.rows[0]) == 2 and is_amount(sheet.rows[0][1]):
        position = find_header(sheet, lambda row: reserves_score(row) > 1)
        if position is None:
            table = Table(sheet, None, context)
            table.parts |= {"id": 0, "reserve": 1}
            return table
    if (position := find_header(sheet, reserves_score)) is not None:
        table = Table(sheet, position, context)
        reserve = _first_named(table, words.RESERVE + USUAL_NAMES["price"])
        item = _first_named(table, (*words.ONE_ITEM, *words.ITEM_LIST, "id", "name"))
        others = [column for column, header in enumerate(table.headers) if header and column != reserve]
        if reserve is not None and (item is not None or len(others) == 1):
            table.parts |= {"id": others[0] if item is None else item, "reserve": reserve}
            return table
    raise refusal("reserves need two columns, headed item and reserve", sheet.locate(1))


def _first_named(table: Table, names: Sequence[str]) -> int | None:
    return next((table.names.index(name) for name in names if name in table.names), None)


def with_reserves(
    items: Sequence[Item], reserves: Reserves, builder: AuctionBuilder, context: Context
) -> tuple[Item, ...]:
    """The auction's items with their reserves, and after them those that only the reserves list."""
    merged, problems = {item.id: item.reserve for item in items}, []
    unlisted = [name for name in merged if name not in reserves.locations]
    for name, reserve in reserves.items:
        location = reserves.locations[name]
        if name not in merged and builder.items_declared:
            problems.append(
                Problem(location, f"item {quoted(name)} is not for sale{suggestion(name, merged)}")
            )
        elif merged.get(name) and merged[name] != reserve:
            problems.append(Problem(location, f"item {quoted(name)} has another reserve in the auction"))
        else:
            if name not in merged and unlisted and len(context.warnings) < MAX_PROBLEMS:
                message = f"No bid names {quoted(name)}, which has a reserve at {location}"
                context.warn("unbid_reserve", message + (suggestion(name, unlisted) or "."))
            merged[name] = reserve
        if len(problems) == MAX_PROBLEMS:
            break
    if problems:
        raise InputError(problems)
    check_count(len(merged), context.limits.max_items, "items")
    return tuple(SimpleItem(*entry) for entry in merged.items())
