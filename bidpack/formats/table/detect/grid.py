"""The columns of a grid: a bid tab has prices for each bidder, and a price grid for each bundle."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, pairwise, takewhile
from operator import eq
from statistics import mean, median

from bidpack.formats.source import either, question, refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import is_amount
from bidpack.formats.table.answers import column_choices, column_keys, rival_choices, with_role
from bidpack.formats.table.currency import without_currency
from bidpack.formats.table.detect import hints
from bidpack.formats.table.detect.arithmetic import (
    agrees,
    counts_units,
    has_extended_pairs,
    has_product,
    is_product,
    is_sum,
    row_sums,
    sample,
)
from bidpack.formats.table.detect.columns import assign_key, assign_lane_ends, holds_numbers, join_names
from bidpack.formats.table.detect.shorthand import may_be_shorthand
from bidpack.formats.table.header_names import header_name
from bidpack.formats.table.plan import Owner
from bidpack.formats.table.price_basis import Basis, basis_of
from bidpack.formats.table.roles import BIDDER_ROLES, HEADERS, ROLE_OF
from bidpack.formats.table.table import Table
from bidpack.model.errors import Choice, quoted
from bidpack.model.file_reading import Grid

_SAMPLE_ROWS = 200
_MAX_SPREAD = 20
_MAX_COMPARED = 60
_PRICE_WORDS = (
    r"(?:(?:unit|total|extended) )?(?:price|rate|cost|quote|bid|amount)(?: per \w+)?|total|extended|extension"
)
_AFFIXED = (
    re.compile(rf"(?P<name>.+?)[\s:_(-]+(?P<price>(?:{_PRICE_WORDS})\)?(?: ?\(.*\))?)", re.I | re.S),
    re.compile(rf"(?P<price>{_PRICE_WORDS})[\s:_-]+(?P<name>.+)", re.I | re.S),
    re.compile(r"(?P<name>.+?) ?(?P<price>\((?:[^()]*[€£$¥/][^()]*|[A-Z]{3})\))"),
)
SUMMARY = re.compile(
    r"(low|lowest|high|highest|best|min|max|average|avg|mean|median|winning|target|budget|savings?|spread|"
    r"variance|difference|rank)( (bid|bidder|price|rate|quote|offer|unit price))?"
)
_STATISTICS = words.names("best, low, lowest, high, highest, mean, average, avg, median")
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
    priced = list(priced_columns(table, layout))[:_MAX_COMPARED]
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
    for cells in (table.columns[column][:_SAMPLE_ROWS] for column in columns):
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
    name, cells = header_name(owner.name), set(table.columns[column][:_SAMPLE_ROWS])
    has_role = name in ROLE_OF if layout == "bid_tab" else ROLE_OF.get(name) in _NO_BUNDLES
    is_fact = has_role or name in _FACTS or SUMMARY.fullmatch(name)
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
        _pair_neighbours(table)
    elif layout == "price_grid" and (total := _sum_column(table, list(table.owners))) in table.free:
        table.owners.pop(total or 0, None)
        table.give(total or 0, "total")
    groups = defaultdict(list)
    for column, owner in sorted(table.owners.items()):
        is_no_bidder = is_left_out(table, owner.name) or SUMMARY.fullmatch(words.plain(owner.name))
        if layout == "bid_tab" and is_no_bidder and table.asked.get(column) != "offers":
            table.give(column, "ignore")
        elif table.roles.get(column) != "ignore":
            groups[owner.name].append(column)
    basis = _assign_groups(table, [columns for columns in groups.values() if _is_in_use(table, columns)])
    if "offers" not in table.parts or key not in table.parts:
        raise refusal(
            "found no bidder or bundle with a column of prices; fill in the prices, or choose another "
            "`sheet`",
            table.locate_header(),
        )
    if layout == "bid_tab":
        _check_summary_columns(table)
    _check_columns(table)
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


def _count_columns(table: Table) -> list[int]:
    """Those that may hold the quantities."""
    known = [column for column in range(table.width) if counts_units(table, column)]
    return known or [c for c in table.free[:_MAX_COMPARED] if table.holds_amounts(c)][:6]


def _pair_neighbours(table: Table) -> None:
    """A column that is the quantity times the one before it belongs to the same bidder, whatever heads it."""
    columns = [c for c in table.free[:_MAX_COMPARED] if c in table.owners or not table.headers[c]]
    numbers = {column: sample(table, column) for column in (*columns, *_count_columns(table))}
    for count in _count_columns(table):
        pairs = [
            (left, right)
            for left, right in pairwise(column for column in columns if column > count)
            if left in table.owners and is_product(numbers[count], numbers[left], numbers[right])
        ]
        for left, right in pairs:
            if not table.owners[left].heading:
                both = zip(table.headers[left].split(), table.headers[right].split(), strict=False)
                name = " ".join(word for word, _ in takewhile(lambda pair: eq(*pair), both))
                name = name or table.owners[left].name
                table.owners |= {left: Owner(name), right: Owner(name)}
        if pairs:
            if count in table.free and not counts_units(table, count):
                table.owners.pop(count, None)
                table.give(count, "quantity")
            return


def _assign_groups(table: Table, groups: list[list[int]]) -> Basis:
    """Of each bidder's columns, find the prices and their extensions. The others stay free."""
    wants_totals = table.context.options.price_is == "total"
    headings = _price_headings(table)
    numeric = [
        [c for c in group if c in table.free and (len(group) == 1 or table.owners[c].heading in headings)]
        for group in groups
    ]
    pattern = _product_pattern(table, [group for group in numeric if len(group) > 1])
    for group, columns in zip(groups, numeric, strict=True):
        rates = [c for c in columns if basis_of(table.owners[c].heading).kind == "per_unit"]
        priced = [c for c in columns if header_name(table.owners[c].heading) in words.ANY_PRICE]
        totals = [column for column in priced if column not in rates]
        if pattern and len(columns) == pattern[0]:
            rates, totals = [columns[at] for at in pattern[1]], [columns[pattern[2]]]
        elif any(table.roles.get(column) == "offers" for column in group):
            continue
        elif len(columns) < 2:
            rates, totals = columns, []
        elif len(totals) == 1 and not rates:
            rates, totals = totals, []
        elif len(rates) != 1 or len(totals) > 1:
            raise _several_prices(table, columns)
        if wants_totals and totals:
            for column in rates:
                table.give(column, "ignore")
            rates, totals = totals, []
        for at, column in enumerate(rates):
            table.give(column, "price_part" if at else "offers")
        for column in totals:
            table.give(column, "extension")
    return Basis("per_unit") if pattern and not wants_totals else Basis()


def _price_headings(table: Table) -> set[str]:
    """What is a price for one bidder is one for all, even if some wrote only words in it."""
    headings = set()
    for column, (_, heading) in table.owners.items():
        role = ROLE_OF.get(header_name(heading))
        if role == "price" or (role in (None, "items") and table.holds_amounts(column)):
            headings.add(heading)
    return headings


def _product_pattern(table: Table, groups: list[list[int]]) -> tuple[int, list[int], int] | None:
    """How many columns a bidder has, which of them make the unit price, and which is its extension."""
    if not groups or (width := len(groups[0])) > 6:
        return None
    alike = [group for group in groups[:_MAX_COMPARED] if len(group) == width]
    stacked = [list(chain.from_iterable(sample(table, group[at]) for group in alike)) for at in range(width)]
    for count in (column for column in _count_columns(table) if column not in table.owners):
        counts = [*sample(table, count)] * len(alike)
        for total in reversed(range(width)):
            others = [at for at in range(width) if at != total]
            for rates in (*([at] for at in others), others):
                if is_product(counts, row_sums([stacked[at] for at in rates]), stacked[total]):
                    if count in table.free and not counts_units(table, count):
                        table.give(count, "quantity")
                    return width, rates, total
    return None


def _several_prices(table: Table, columns: Sequence[int]) -> Exception:
    name = table.owners[columns[0]].name
    choices = rival_choices(table, columns, "offers")
    if name and table.heading.owners:
        # The answer is for every bidder's column with that header.
        headings = [table.owners[column].heading for column in columns]
        alike = ([c for c, owner in table.owners.items() if owner.heading == own] for own in headings)
        choices = [
            column_choices(table, same, ["offers"])[0]._replace(label=f"The price is under {quoted(heading)}")
            for heading, same in zip(headings, alike, strict=True)
        ]
        parts = [c for c, owner in table.owners.items() if owner.heading in headings[1:]]
        summed = f"{choices[0].options['column_roles']},{with_role(column_keys(table, parts), 'price_part')}"
        choices.insert(0, Choice(f"The sum of {', '.join(map(quoted, headings))}", {"column_roles": summed}))
    message = (
        f"{quoted(name)} has two columns of prices or more; give one the role 'offers' in the option "
        "`column_roles`, or delete the others"
    )
    return question(message, table.locate_header(columns[1]), choices)


def _check_summary_columns(table: Table) -> None:
    """`Best` is a firm's name too, unless its numbers are the lowest, highest or middle of the others."""
    offers = table.having("offers")[:_MAX_COMPARED]
    names: dict[str, int] = {}
    for column in range(min(table.width, 2 * _MAX_COMPARED)):
        name = table.owners[column].name if column in table.owners else table.headers[column]
        is_dropped = table.roles.get(column, "ignore") == "ignore" and column not in table.asked
        is_statistic = words.plain(name) in _STATISTICS or offers[0] < column < offers[-1]
        if (
            is_dropped
            and is_statistic
            and SUMMARY.fullmatch(words.plain(name))
            and table.holds_amounts(column)
        ):
            names.setdefault(name, column)
    for name, column in names.items():
        rows = zip(sample(table, column), *(sample(table, own) for own in offers), strict=True)
        priced = [(own, prices) for own, *others in rows if own and (prices := list(filter(None, others)))]
        fits = [any(agrees(own, of(prices)) for of in (min, max, mean, median)) for own, prices in priced]
        alike = [c for c, owner in table.owners.items() if owner.name == name] or [column]
        if 3 * sum(fits) < 2 * len(fits) and table.asked.keys().isdisjoint(alike):
            message = (
                f"column {quoted(name)} is not the lowest, highest or average of the prices, so it may be a "
                "bidder's; name its role in the option `column_roles`"
            )
            choices = column_choices(table, [column], ["offers"]) + column_choices(table, alike, ["ignore"])
            raise question(message, table.locate_header(column), choices)


def _check_columns(table: Table) -> None:
    offers = table.having("offers")
    for merge in table.sheet.merges:
        if table.roles.get(merge.column) == "offers" and (rows := table.merged_rows(merge)):
            # A sum or a total may stand across one bidder's columns.
            is_own = table.owners.get(merge.last_column, Owner("")).name == table.owners[merge.column].name
            if is_amount(table.columns[merge.column][rows[0]]) and not (is_own and len(rows) == 1):
                message = (
                    "this price is merged over several cells; give a bundle a row or a column of its own, "
                    "such as A+B"
                )
                raise refusal(message, table.locate(rows[0], merge.column))
    for column in (*(c for c in offers if not table.owners.get(c, Owner("")).name), *table.free):
        is_total = table.grid == "price_grid" and ROLE_OF.get(table.names[column]) == "price"
        is_unheaded = not table.headers[column] and column > offers[0] and not table.heading.owners
        if holds_numbers(table, column) and (is_total or is_unheaded or column in offers):
            message = (
                f"{quoted(table.label(column))} may hold bids, but its header names no bidder or bundle; "
                "write one in the header, or name the column by its number in the option `ignore_columns`"
            )
            group = (
                [c for c, owner in table.owners.items() if not owner.name] if column in offers else [column]
            )
            raise question(message, table.locate_header(column), column_choices(table, group, ["ignore"]))
    names = [table.owners[column].name for column in offers]
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        message = f"{quoted(twice)} has two columns of prices; give one the role 'price_part' or 'ignore'"
        raise refusal(
            f"{message} in the option `column_roles`", table.locate_header(offers[names.index(twice)])
        )


def price_header(table: Table) -> str:
    """A header for all the prices, which says whether they are totals if any header or title does."""
    headings = [table.owners[column].heading for column in table.having("offers")]
    kinds = {basis_of(heading).kind for heading in headings}
    extended = {
        table.owners[column].heading for column in table.having("extension") if column in table.owners
    }
    for column in table.having("offers"):
        if (owner := table.owners[column]).heading in extended - {""}:
            message = (
                f"{quoted(owner.name)} has only totals, and the other bidders have unit prices; set the "
                "option `price_is` to 'total' to compare all their totals"
            )
            raise question(
                message, table.locate_header(column), either("price_is", {"total": "Compare totals"})
            )
    if len(kinds) > 1 and not table.context.options.price_is and "extension" not in table.parts:
        message = (
            "the headers do not agree on whether the prices are totals or for one unit; if all the prices "
            "are of one kind, set the option `price_is` to 'total' or 'per_unit'"
        )
        labels = {"per_unit": "All are for one unit", "total": "All are totals"}
        raise question(message, table.locate_header(), either("price_is", labels))
    if kinds != {None}:
        # Each bidder's own header gives its currency.
        return without_currency(next(heading for heading in headings if basis_of(heading).kind))
    titles = (cell for cells in table.titles for cell in cells if header_name(cell) in words.ANY_PRICE)
    return next(titles, "Price")
