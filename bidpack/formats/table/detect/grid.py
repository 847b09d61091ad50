"""The columns of a grid: a bid tab has prices for each bidder, and a price grid for each bundle."""

import re
from collections import defaultdict
from statistics import median

from bidpack.formats.source import refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import is_amount
from bidpack.formats.table.detect import hints
from bidpack.formats.table.detect.arithmetic import (
    MAX_COMPARED,
    SAMPLE_ROWS,
    counts_units,
    has_extended_pairs,
    has_product,
    is_sum,
    row_sums,
    sample,
)
from bidpack.formats.table.detect.columns import assign_key, assign_lane_ends, join_names
from bidpack.formats.table.detect.grid_checks import check_columns, check_summary_columns
from bidpack.formats.table.detect.grid_prices import assign_groups, pair_neighbours
from bidpack.formats.table.detect.shorthand import may_be_shorthand
from bidpack.formats.table.header_names import header_name
from bidpack.formats.table.plan import Owner
from bidpack.formats.table.price_basis import Basis
from bidpack.formats.table.roles import BIDDER_ROLES, HEADERS, ROLE_OF
from bidpack.formats.table.table import Table
from bidpack.model.file_reading import Grid

_MAX_SPREAD = 20
_PRICE_WORDS = (
    r"(?:(?:unit|total|extended) )?(?:price|rate|cost|quote|bid|amount)(?: per \w+)?|total|extended|extension"
)
_AFFIXED = (
    re.compile(rf"(?P<name>.+?)[\s:_(-]+(?P<price>(?:{_PRICE_WORDS})\)?(?: ?\(.*\))?)", re.I | re.S),
    re.compile(rf"(?P<price>{_PRICE_WORDS})[\s:_-]+(?P<name>.+)", re.I | re.S),
    re.compile(r"(?P<name>.+?) ?(?P<price>\((?:[^()]*[€£$¥/][^()]*|[A-Z]{3})\))"),
)
_FACTS = frozenset(
    words.REMARK
    + words.STATUS
    + words.UNIT
    + words.CURRENCY_COLUMN
    + words.names(
        "length, width, height, lead time, transit time, days, year, line, section, spec, code, page"
    )
)
_NO_BUNDLES = (*BIDDER_ROLES, "bidder", "id", "xor_groups", "capacity", "price")


def grid_layout(table: Table) -> Grid | None:
    """Which grid a table is, if it has no one column of prices."""
    asked = table.context.options.layout
    if asked or "price" in table.parts:
        return asked if asked in ("bid_tab", "price_grid") else None
    names = {table.names[column] for column in table.free}
    roles = {*table.parts, *map(ROLE_OF.get, names - {"total", "weight"})}
    has_items = "items" in roles or not names.isdisjoint(words.DESCRIPTION + words.ORIGIN)
    has_bidders = "bidder" in table.parts or not names.isdisjoint(set(words.BIDDER) - {"name"})
    if table.owners or "offers" in table.parts:
        return "price_grid" if has_bidders and not has_items else "bid_tab"
    if has_items and has_bidders:
        return None
    layout: Grid = "price_grid" if has_bidders else "bid_tab"
    priced = list(priced_columns(table, layout))[:MAX_COMPARED]
    if "price" in roles and not (has_bidders and _sum_column(table, priced) is not None):
        return None
    if has_bidders and has_product(table, priced):
        return None
    if not (has_items or has_bidders or any(_describes_lots(table, column) for column in range(table.width))):
        return layout if has_extended_pairs(table, priced) else None
    return layout if len(priced) > 1 and _look_like_prices(table, priced, layout) else None


def _describes_lots(table: Table, column: int) -> bool:
    header = table.headers[column]
    return (
        counts_units(table, column) or table.names[column] in words.UNIT or hints.has(hints.QUANTITY, header)
    )


def _look_like_prices(table: Table, columns: list[int], layout: Grid) -> bool:
    """Marks, serial numbers and one price, under headers that are not known, must not pass for a grid."""
    for cells in (table.columns[column][:SAMPLE_ROWS] for column in columns):
        if all(words.mark(cell) is not None for cell in cells) and any(map(words.mark, cells)):
            return False
    rows = [list(filter(None, row)) for row in zip(*(sample(table, c) for c in columns), strict=True)]
    spreads = [abs(max(row) / min(row)) for row in rows if len(row) > 1]
    return any(rows) and (not spreads or median(spreads) < _MAX_SPREAD or len(columns) > 2)


def _sum_column(table: Table, priced: list[int]) -> int | None:
    """The column that adds up each bidder's prices in a price grid."""
    for total in [c for c in table.free if c not in priced and ROLE_OF.get(table.names[c]) == "price"][:3]:
        if is_sum([sample(table, column) for column in priced], sample(table, total)):
            return total
    # Under a word that is not known, a sum of only two may as well be a bid on both.
    if len(priced) > 3 or (len(priced) > 2 and len(table.rows) > 2):
        *parts, last = (sample(table, column) for column in priced)
        if row_sums(parts) == last and not is_bundle(table.headers[priced[-1]]):
            return priced[-1]
    return None


def priced_columns(table: Table, layout: Grid) -> dict[int, Owner]:
    given = [column for column, role in table.asked.items() if role == "offers"]
    if table.heading.owners:
        unowned = {c: Owner(words.one_line(table.headers[c])) for c in given if c not in table.owners}
        return {c: owner for c, owner in table.owners.items() if table.roles.get(c) != "ignore"} | unowned
    headed = sorted(column for column in (*table.free, *given) if table.headers[column])
    owners = {column: Owner(words.one_line(table.headers[column])) for column in headed}
    unknown = [column for column in headed if table.names[column] not in ROLE_OF]
    for shape in reversed(_AFFIXED):
        matches = {c: match for c in unknown if (match := shape.fullmatch(table.headers[c][:300]))}
        if len(matches) > 1:
            owners |= {c: Owner(words.one_line(m["name"].strip()), m["price"]) for c, m in matches.items()}
    for column in unknown:
        name, _, lower = table.headers[column].rpartition("\n")
        if name and header_name(lower) in words.ANY_PRICE:
            owners[column] = Owner(words.one_line(name), lower)
    return {c: owner for c, owner in owners.items() if c in given or _holds_prices(table, c, owner, layout)}


def _holds_prices(table: Table, column: int, owner: Owner, layout: Grid) -> bool:
    name, cells = header_name(owner.name), set(table.columns[column][:SAMPLE_ROWS])
    has_role = name in ROLE_OF if layout == "bid_tab" else ROLE_OF.get(name) in _NO_BUNDLES
    is_fact = has_role or name in _FACTS or hints.SUMMARY.fullmatch(name)
    return not is_fact and (any(map(is_amount, cells)) or all(map(words.is_no_bid, cells)))


def is_bundle(name: str) -> bool:
    return bool(re.search("[+;|&]", name)) or may_be_shorthand(name)


def is_left_out(table: Table, bidder: str) -> bool:
    """The buyer's own estimate never bids."""
    asked = table.context.options.ignore_bidders or ""
    if words.name_key(bidder) in map(words.name_key, (asked, *asked.split(","))):
        table.context.used_answers.add(words.name_key(bidder))
        return bool(bidder)
    return hints.is_estimate(bidder)


def assign_grid_columns(table: Table, layout: Grid) -> Basis:
    """Give the columns of prices their owners. Returns what the sheet's arithmetic shows of the prices."""
    table.grid, key = layout, "items" if layout == "bid_tab" else "bidder"
    if layout == "bid_tab" and set(table.names).isdisjoint(words.ANY_ITEMS):
        assign_lane_ends(table)
    join_names(table)
    assign_key(table, key, HEADERS[key], set())
    table.owners |= priced_columns(table, layout)
    if layout == "bid_tab" and not table.heading.owners:
        pair_neighbours(table)
    elif layout == "price_grid" and (total := _sum_column(table, list(table.owners))) in table.free:
        table.owners.pop(total or 0, None)
        table.give(total or 0, "total")
    groups = defaultdict(list)
    for column, owner in sorted(table.owners.items()):
        is_no_bidder = is_left_out(table, owner.name) or hints.SUMMARY.fullmatch(words.plain(owner.name))
        if layout == "bid_tab" and is_no_bidder and table.asked.get(column) != "offers":
            table.give(column, "ignore")
        elif table.roles.get(column) != "ignore":
            groups[owner.name].append(column)
    basis = assign_groups(table, [columns for columns in groups.values() if _is_in_use(table, columns)])
    if "offers" not in table.parts or key not in table.parts:
        raise refusal(
            "found no bidder or bundle with a column of prices; fill in the prices, or choose another "
            "`sheet`",
            table.locate_header(),
        )
    if layout == "bid_tab":
        check_summary_columns(table)
    check_columns(table)
    table.fill_merged({*table.free, *table.parts.values()} - table.owners.keys())
    return basis


def _is_in_use(table: Table, columns: list[int]) -> bool:
    """A form has columns for more bidders than came, and its formulas fill them with 0."""
    has_prices = any(any(table.figures(column)) for column in columns) if len(columns) > 1 else True
    if not has_prices and table.heading.owners and table.grid == "bid_tab":
        for column in columns:
            table.give(column, "ignore")
        return False
    return True
