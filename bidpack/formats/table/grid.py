"""The layouts with many columns of prices: a bid tab has one for each bidder, a price grid for each bundle.

Either is turned into a list, with a row for each price, and then read as any other.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, compress, count, islice
from statistics import median
from typing import NamedTuple

from bidpack.formats.source import refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import Amounts, check_currency, is_amount
from bidpack.formats.table.columns import assign_key, holds_numbers, join_lane_ends
from bidpack.formats.table.currency import currency_in
from bidpack.formats.table.header import folded
from bidpack.formats.table.header_names import header_name
from bidpack.formats.table.price_basis import basis_of
from bidpack.formats.table.roles import BIDDER_ROLES, HEADERS, ROLE_OF
from bidpack.formats.table.rows import MAX_SHOWN_PLACES, warn_of_no_bids
from bidpack.formats.table.sheet import Sheet
from bidpack.formats.table.table import Table
from bidpack.model.errors import quoted
from bidpack.model.file_reading import Grid
from bidpack.model.money import total
from bidpack.model.rule import in_a_list

_SAMPLE_ROWS = 200
_MAX_SPREAD = 20
_MAX_NAMED = 10
_PRICE_WORDS = (
    r"(?:(?:unit|total|extended) )?(?:price|rate|cost|quote|bid|amount)(?: per \w+)?|total|extended"
)
_AFFIXED = (
    re.compile(rf"(?P<name>.+?)[\s:_(-]+(?P<price>(?:{_PRICE_WORDS})\)?(?: ?\(.*\))?)", re.I | re.S),
    re.compile(rf"(?P<price>{_PRICE_WORDS})[\s:_-]+(?P<name>.+)", re.I | re.S),
    re.compile(r"(?P<name>.+?) ?(?P<price>\((?:[^()]*[€£$¥/][^()]*|[A-Z]{3})\))"),
)
_SUMMARY = re.compile(
    r"(low|lowest|high|highest|best|min|max|average|avg|mean|median|winning|target|budget|savings?|spread|"
    r"variance|difference|rank)( (bid|bidder|price|rate|quote|offer|unit price))?"
)
_FACTS = frozenset(
    words.names("length, width, height, lead time, transit time, days, year, line, section, spec, code, page")
)
_TOTAL_ROW = re.compile(
    r"(?:(?:grand|sub|bid|base|tender)[ -]?)*total(?: (?:base|bid|tender|price|cost|amount|sum|of|for|ex|"
    r"excl|incl)\b.*)?:?",
    re.I,
)


class _Priced(NamedTuple):
    """A column of prices: whose or for what they are, and what the header says of them."""

    column: int
    name: str
    price_header: str


def with_both_header_rows(sheet: Sheet, position: int) -> tuple[Sheet, int]:
    """Where a bidder's name stands over its `Unit price` and `Total`, the two rows become one header."""
    for lower in (position, position + 1):
        if not 0 < lower < len(sheet.rows):
            continue
        above, below = sheet.rows[lower - 1], sheet.rows[lower]
        names = [header_name(cell) if cell else "" for cell in below]
        priced = [column for column, name in enumerate(names) if name in words.ANY_PRICE]
        above = above + [""] * (len(below) - len(above))
        if (
            len({folded(below[c]) for c in priced}) == len(priced)
            or any(map(is_amount, below))
            or not above[priced[0]]
        ):
            continue
        owners = list(accumulate(above, _or_left))
        header = [
            f"{owners[column]}\n{cell}"
            if column >= priced[0] and cell and names.count(names[column]) > 1
            else cell or above[column]
            for column, cell in enumerate(below)
        ]
        rows = [*sheet.rows[: lower - 1], header + above[len(header) :], *sheet.rows[lower + 1 :]]
        numbers = [*sheet.numbers[: lower - 1], *sheet.numbers[lower:]]
        return replace(sheet, rows=rows, numbers=numbers), lower - 1
    return sheet, position


def _or_left(left: str, cell: str) -> str:
    return cell or left


def grid_layout(table: Table, free: list[int]) -> Grid | None:
    """Which grid a table is, if it has no one column of prices."""
    asked = table.context.options.layout
    if asked or "price" in table.parts:
        return asked if asked in ("bid_tab", "price_grid") else None
    roles = {
        *table.parts,
        *(ROLE_OF.get(table.names[c]) for c in free if table.names[c] not in ("total", "weight")),
    }
    has_items = "items" in roles or not set(table.names).isdisjoint(words.DESCRIPTION + words.ORIGIN)
    has_bidders = "bidder" in table.parts or not set(table.names).isdisjoint(set(words.BIDDER) - {"name"})
    if "price" in roles or has_items == has_bidders:
        return None
    layout: Grid = "bid_tab" if has_items else "price_grid"
    columns = [table.columns[entry.column][:_SAMPLE_ROWS] for entry in _priced_columns(table, free, layout)]
    return layout if len(columns) > 1 and _look_like_prices(columns, layout) else None


def _look_like_prices(columns: list[Sequence[str]], layout: Grid) -> bool:
    """Marks, serial numbers and one price, under headers that are not known, must not pass for a grid."""
    if any(
        all(words.mark(cell) is not None for cell in cells) and any(map(words.mark, cells))
        for cells in columns
    ):
        return False
    rows = [[size for cell in row if (size := _rough_size(cell))] for row in zip(*columns, strict=True)]
    spreads = [max(row) / min(row) for row in rows if len(row) > 1]
    return any(rows) and (
        not spreads or median(spreads) < _MAX_SPREAD or (layout == "price_grid" and len(columns) > 2)
    )


def _rough_size(cell: str) -> float:
    digits = re.sub(r"[^0-9.]", "", re.sub(r"[.,](?=[0-9]{3}\b)", "", cell).replace(",", "."))
    return float(digits) if is_amount(cell) and digits.replace(".", "", 1).isdigit() else 0


def _priced_columns(table: Table, free: list[int], layout: Grid) -> list[_Priced]:
    named = [column for column in free if table.headers[column]]
    entries = {column: _Priced(column, str(table.headers[column]), "") for column in named}
    for shape in reversed(_AFFIXED):
        matches = {
            c: match
            for c in named
            if table.names[c] not in ROLE_OF and (match := shape.fullmatch(table.headers[c][:300]))
        }
        if len(matches) > 1:
            entries |= {c: _Priced(c, match["name"].strip(), match["price"]) for c, match in matches.items()}
    for column in named:
        name, _, lower = table.headers[column].rpartition("\n")
        if name and header_name(lower) in words.ANY_PRICE and table.names[column] not in ROLE_OF:
            entries[column] = _Priced(column, name, lower)
    return [entry for entry in entries.values() if _holds_prices(table, entry, layout)]


def _holds_prices(table: Table, entry: _Priced, layout: Grid) -> bool:
    name, cells = header_name(entry.name), set(table.columns[entry.column][:_SAMPLE_ROWS])
    is_fact = (
        name in words.REMARK + words.STATUS + words.UNIT or name in _FACTS or bool(_SUMMARY.fullmatch(name))
    )
    if layout == "bid_tab":
        is_fact = (
            is_fact
            or name in ROLE_OF
            or ("\n" in entry.name and header_name(entry.name.rpartition("\n")[2]) in ROLE_OF)
        )
    else:
        is_fact = is_fact or ROLE_OF.get(name) in (
            *BIDDER_ROLES,
            "bidder",
            "id",
            "xor_groups",
            "capacity",
            "price",
        )
    return not is_fact and (any(map(is_amount, cells)) or all(map(words.is_no_bid, cells)))


def unpivot(table: Table, free: list[int], layout: Grid) -> None:
    """Make a row of each price. The columns that held them leave `free`."""
    own, other = ("items", "bidder") if layout == "bid_tab" else ("bidder", "items")
    if layout == "bid_tab" and set(table.names).isdisjoint(words.ANY_ITEMS):
        join_lane_ends(table, free)
    assign_key(table, free, own, HEADERS[own], set())
    found = _priced_columns(table, free, layout)
    priced = _one_for_each(table, found)
    if not priced or own not in table.parts:
        raise refusal("found no columns of prices", table.locate_header())
    free[:] = sorted(set(free) - {entry.column for entry in found})
    _check_columns(table, priced, free, layout)
    table.fill_merged({*free, *table.parts.values()})
    rows, totals = _sort_rows(table, own, priced, free)
    header = _price_header(table, priced, rows, totals)
    cells = _offered(table, rows, [entry.column for entry in priced], keep_rows=layout == "bid_tab")
    names, origins = {entry.column: entry.name for entry in priced}, [column for _, column in cells]
    prices = [table.columns[column][row] for row, column in cells]
    table.repeat_rows([row for row, _ in cells], {*free, *table.parts.values()})
    table.add_column(other, other.capitalize(), list(map(names.__getitem__, origins)), origins)
    table.add_column("price", header, prices, origins)
    table.context.reading.grid = layout
    listed = in_a_list([quoted(entry.name) for entry in priced], _MAX_NAMED)
    table.context.note(
        f"Each {'bidder' if layout == 'bid_tab' else 'bundle'} has a column of prices: {listed}."
    )


def _one_for_each(table: Table, found: list[_Priced]) -> list[_Priced]:
    """Of a bidder's unit prices and totals, the one that counts."""
    wanted, columns = table.context.options.price_is or "per_unit", Counter(entry.name for entry in found)
    is_rate = {entry: basis_of(entry.price_header).kind == "per_unit" for entry in found}
    chosen: dict[str, _Priced] = {}
    for entry in found:
        if columns[entry.name] == 1 or is_rate[entry] == (wanted == "per_unit"):
            chosen[entry.name] = entry
    for entry in found:
        if entry.name not in chosen or (
            chosen[entry.name] != entry and is_rate[entry] == is_rate[chosen[entry.name]]
        ):
            message = (
                f"{quoted(entry.name)} has two columns of prices; delete one, or name it by its number in "
                "the option `ignore_columns`"
            )
            raise refusal(message, table.locate_header(entry.column))
    return list(chosen.values())


def _check_columns(table: Table, priced: list[_Priced], free: list[int], layout: Grid) -> None:
    columns = {entry.column for entry in priced}
    for merge in table.sheet.merges:
        if (
            merge.column in columns
            and (rows := table.merged_rows(merge))
            and is_amount(table.columns[merge.column][rows[0]])
        ):
            message = (
                "this price is merged over several cells; give a bundle a row or a column of its own, "
                "such as A+B"
            )
            raise refusal(message, table.locate(rows[0], merge.column))
    describing = [
        c for c in free if ROLE_OF.get(table.names[c]) == "quantity" or table.names[c] in words.UNIT
    ]
    if layout == "bid_tab" and any(min(columns) < column < max(columns) for column in describing):
        message = (
            f"column {quoted(priced[0].name)} looks like a bidder's prices, but a column of quantities or "
            "units lies between it and the other bidders; move it next to them, or name it in the option "
            "`ignore_columns` if it is not a bidder"
        )
        raise refusal(message, table.locate_header(priced[0].column))
    for column in free:
        is_sum = layout == "price_grid" and ROLE_OF.get(table.names[column]) == "price"
        if holds_numbers(table, column) and (is_sum or (not table.headers[column] and column > min(columns))):
            message = (
                f"{quoted(table.label(column))} may hold bids, but its header names no bidder or bundle; "
                "write one in the header, or name the column by its number in the option `ignore_columns`"
            )
            raise refusal(message, table.locate_header(column))
    for entry in priced:
        if currency := currency_in(entry.price_header):
            check_currency(table.context, currency, table.locate_header(entry.column))


def _sort_rows(table: Table, own: str, priced: list[_Priced], free: list[int]) -> tuple[list[int], list[int]]:
    """The rows of lots or bidders, and those of totals. The reading accounts for all others."""
    rows, totals, names = [], [], table.cells(own)
    counts = [
        table.columns[c] for c in (*free, *table.parts.values()) if ROLE_OF.get(table.names[c]) == "quantity"
    ]
    for row, name in enumerate(names):
        has_prices = any(table.columns[entry.column][row] for entry in priced)
        is_counted = any(cells[row] for cells in counts)
        label, known = name or table.describe(row)[1:-1], header_name(name) if not is_counted else ""
        if name == table.header(own):
            table.skip(table.numbers[row], "it repeats the header", warn=False)
        elif not (name and is_counted) and _is_total(table, row, label, own, priced):
            table.skip(table.numbers[row], "it is a total")
            totals.append(row)
        elif (
            not has_prices
            and not is_counted
            and (counts or not name or own == "bidder" or _is_footnote(table, row))
        ):
            table.skip(table.numbers[row], f"{table.describe(row)} has no prices")
        elif has_prices and (
            ROLE_OF.get(known) in (*BIDDER_ROLES, "capacity", "min_order", "reserve")
            or known in ("vat", "tax")
        ):
            table.fault(
                row,
                own,
                f"the row {quoted(name)} looks like a limit or a condition, not a row of prices; move it to "
                "a separate sheet of lots or of bidders",
            )
        elif not name:
            table.fault(row, own, f"the row has prices but no {own}; name it, or delete it if it is a total")
        else:
            rows.append(row)
    return rows, totals


def _is_footnote(table: Table, row: int) -> bool:
    return (
        row > 0 and table.numbers[row] > table.numbers[row - 1] + 1 and sum(map(bool, table.rows[row])) == 1
    )


def _is_total(table: Table, row: int, label: str, own: str, priced: list[_Priced]) -> bool:
    if own == "bidder" and label.casefold() == "total":
        # It is also a company's name.
        return _sums_rows(table, priced[0].column, range(row), row)
    return bool(
        words.TOTAL_LABEL.fullmatch(label)
        or _TOTAL_ROW.fullmatch(label)
        or (_SUMMARY.fullmatch(label.casefold()) and row == len(table.rows) - 1 and " " in label)
    )


def _sums_rows(table: Table, column: int, rows: Sequence[int], sum_row: int) -> bool:
    cells = [
        cell if is_amount(cell) else "0" for cell in map(table.columns[column].__getitem__, (sum_row, *rows))
    ]
    amounts = Amounts(cells, lambda _: table.locate_header(column), table.context, table.sheet.delimiter)
    try:
        stated, *others = map(amounts.value, range(len(cells)))
    except ValueError:
        return False
    return bool(stated) and stated == total(others)


def _price_header(table: Table, priced: list[_Priced], rows: list[int], totals: list[int]) -> str:
    """A header for all the prices, which says whether they are totals if anything in the sheet does."""
    if (
        len(kinds := {basis_of(entry.price_header).kind for entry in priced}) > 1
        and not table.context.options.price_is
    ):
        message = (
            "the headers do not agree on whether the prices are totals or for one unit; if all the prices "
            "are of one kind, set the option `price_is` to 'total' or 'per_unit'"
        )
        raise refusal(message, table.locate_header())
    if kinds != {None}:
        return priced[0].price_header
    if totals and len(rows) > 1 and _sums_rows(table, priced[0].column, rows, totals[-1]):
        return "Total price"
    titles = (cell for cells in table.titles for cell in cells if header_name(cell) in words.ANY_PRICE)
    return next(titles, "Price")


def _offered(table: Table, rows: list[int], columns: list[int], *, keep_rows: bool) -> list[tuple[int, int]]:
    """The cells that hold a bid. With `keep_rows`, a lot that nobody bids on keeps one empty cell."""
    cells: list[tuple[int, int]] = []
    for column in columns:
        values = table.columns[column]
        offers = {cell for cell in set(values) if not (cell[:1] > "9" or cell[:1] <= "0") or _is_offer(cell)}
        cells += ((row, column) for row in compress(count(), map(offers.__contains__, values)))
    wanted = set(rows)
    cells = [cell for cell in cells if cell[0] in wanted]
    made = set(cells)
    gaps = ((row, column) for row in rows for column in columns if (row, column) not in made)
    locations = [table.locate(*gap) for gap in islice(gaps, MAX_SHOWN_PLACES)]
    warn_of_no_bids(table.context, len(rows) * len(columns) - len(cells), locations)
    if not keep_rows:
        return sorted(cells)
    unbid = wanted.difference(row for row, _ in cells)
    return sorted([*cells, *((row, columns[0]) for row in unbid)])


def _is_offer(cell: str) -> bool:
    """A grid is often filled with 0 where there is no bid."""
    return not words.is_no_bid(cell) and not (
        is_amount(cell) and not any(digit.isdecimal() and int(digit) for digit in cell)
    )
