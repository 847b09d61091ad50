"""Which column is which, by its header."""

import re
from collections.abc import Iterable, Mapping, Sequence

from bidpack.formats.source import either, question
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import is_amount
from bidpack.formats.table.answers import rival_choices, roles_choice
from bidpack.formats.table.detect import hints
from bidpack.formats.table.price_basis import MEASURES, basis_of, unit_key, units_named
from bidpack.formats.table.roles import COLUMN_OPTIONS, HEADERS
from bidpack.formats.table.table import SAMPLE_ROWS, Table
from bidpack.model.errors import InputError, quoted

_MAX_LISTED_HEADERS = 12
_MAX_RIVALS = 4
_SERIAL = re.compile(r"[0-9]+(\.0)?")
_CENTS = re.compile(r"[.,](?!0$)[0-9]|[$€£¥]")
GRID_LABELS = {
    "bid_tab": "Each row is a lot, and each column has one bidder's prices",
    "price_grid": "Each row is a bidder, and each column has the prices for one lot or bundle",
}


def assign_bid_roles(table: Table) -> None:
    """The columns of a bid's own parts. In a grid, the prices and their headers have theirs already."""
    choosers = {"price": _price, "items": _usual, "bidder": _bidder, "id": _id, "xor_groups": _xor}
    for part, choose in choosers.items():
        is_open = part not in table.parts and not (table.grid and part in ("price", "items", "bidder"))
        if is_open and (chosen := choose(table, part)) is not None:
            table.give(chosen, part)


def assign_roles(table: Table, roles: Mapping[str, Sequence[str]]) -> None:
    """Give each of `roles` the best free column."""
    for role, names in roles.items():
        is_text = role in ("tags", "reserve", "currency", "description", "unit")
        columns = [column for column in named(table, names) if is_text or holds_numbers(table, column)]
        if role == "unit":
            columns = [c for c in columns if table.names[c] in words.UNIT or not table.holds_amounts(c)]
        if columns and role not in table.parts:
            # A stray 0 does not make numbers of a column of units.
            table.give(max(columns, key=lambda column: is_text or table.holds_amounts(column)), role)


def assign_unit_column(table: Table, unit: str) -> None:
    """Beside a price per acre or per load, the column that counts those is the one to multiply by."""
    key = unit_key(unit)
    role = "size" if key in MEASURES else "quantity"
    if role == "size" and "quantity" in table.parts and table.name("quantity") not in HEADERS["quantity"]:
        table.give(table.parts["quantity"], "size")
    if not unit or role in table.parts:
        return
    for column in table.free:
        name = table.names[column]
        is_unknown_unit = name.removesuffix("s").split()[-1:] == [unit]
        is_limit = any(word in name for word in ("max", "min", "cap")) and name not in HEADERS[role]
        is_match = is_unknown_unit or (name in HEADERS[role] and key in units_named(table.headers[column]))
        if (
            is_match
            and not is_limit
            and basis_of(table.headers[column]).kind != "per_unit"
            and holds_numbers(table, column)
        ):
            table.give(column, role)
            return


def assign_key(table: Table, part: str, headers: Sequence[str], known: set[str]) -> None:
    """Of the columns that could name a sheet's lots or bidders, take the one whose names the bids use."""
    rivals = named(table, headers)
    rivals = rivals + named(table, words.DESCRIPTION) if rivals else table.free[:1]
    if rivals and part not in table.parts:
        table.give(max(rivals, key=lambda column: not known.isdisjoint(table.sample(column))), part)


def assign_lane_ends(table: Table) -> None:
    """With no column of items, an origin and a destination name a lane."""
    places = [column for column in table.free[:100] if not hints.has(hints.DATED, table.headers[column])]
    ends = [
        named(table, names) or [column for column in places if hints.has(hint, table.headers[column])]
        for names, hint in ((words.ORIGIN, hints.ORIGIN), (words.DESTINATION, hints.DESTINATION))
    ]
    # Numbers under `From` and `To` are a band of quantities.
    ends[0] = [c for c in ends[0] if "orig" in table.names[c] or not holds_numbers(table, c)]
    if "items" not in table.parts and all(ends) and set(ends[0]).isdisjoint(ends[1]):
        for column in (*ends[0], *ends[1]):
            table.give(column, "items")


def join_names(table: Table) -> None:
    """Several columns of items together name one lot."""
    if len(columns := table.having("items")) > 1:
        table.fill_merged(set(columns))
        names = zip(*(table.columns[column] for column in columns), strict=True)
        table.add_column("items", "Lane", ["-".join(filter(None, parts)) for parts in names])


def missing_column(table: Table, part: str) -> InputError:
    headers = ", ".join(map(quoted, list(filter(None, table.headers))[:_MAX_LISTED_HEADERS]))
    among = f" among {headers}" if headers else ""
    message = f"found no {part} column{among}; name it with the option `{COLUMN_OPTIONS[part]}`"
    if part == "price" and table.parts.keys().isdisjoint(("items", "bidder")):
        message += ", and the lots with `items_column`"
    rivals = [c for c in table.free[:100] if part != "price" or table.holds_amounts(c)]
    choices = rival_choices(table, reversed(rivals[-_MAX_LISTED_HEADERS:]), part)
    if part == "price" and 1 < len(rivals) <= _MAX_RIVALS and {"items", "bidder"} <= table.parts.keys():
        label = f"The sum of {', '.join(quoted(table.label(column)) for column in rivals)}"
        choices.append(roles_choice(label, table, dict.fromkeys(rivals, "price_part") | {rivals[0]: "price"}))
    if part == "price" and not {"items", "bidder"} <= table.parts.keys():
        message += (
            "; if each bidder or each bundle has a column of prices, set the option `layout` to 'bid_tab' "
            "or 'price_grid'"
        )
        fitting = {"items": ["bid_tab"], "bidder": ["price_grid"]}
        grids = next((own for key, own in fitting.items() if key in table.parts), list(GRID_LABELS))
        if len(rivals) > 1 and not table.context.options.layout:
            choices = either("layout", {grid: GRID_LABELS[grid] for grid in grids}) + choices
    return question(message, table.locate_header(), choices)


def named(table: Table, names: Sequence[str], among: Iterable[int] | None = None) -> list[int]:
    """The free columns with one of `names`, the best name first."""
    columns = (c for c in (table.free if among is None else among) if table.names[c] in names)
    return sorted(columns, key=lambda column: names.index(table.names[column]))


def _only(table: Table, part: str, columns: list[int]) -> int | None:
    if len(columns) > 1:
        first, second = (quoted(table.label(column)) for column in columns[:2])
        message = f"both {first} and {second} could be the {part} column; name one with the option "
        choices = rival_choices(table, columns[:_MAX_LISTED_HEADERS], part)
        raise question(f"{message}`{COLUMN_OPTIONS[part]}`", table.locate_header(columns[1]), choices)
    return columns[0] if columns else None


def _usual(table: Table, part: str, among: Iterable[int] | None = None) -> int | None:
    columns = named(table, HEADERS[part], among)
    if part == "items" and len(columns) > 1:
        # Beside a column of item names, one of numbers headed `Items` is likely to count them.
        columns = [c for c in columns if not _counts_items(table, c, columns[:_MAX_RIVALS])] or columns
    return _only(table, part, [c for c in columns if table.names[c] == table.names[columns[0]]])


def _counts_items(table: Table, column: int, rivals: list[int]) -> bool:
    counts = table.columns[column][:SAMPLE_ROWS]
    return table.names[column] in words.ITEM_LIST and any(
        all(
            count in ("", str(len(re.split(r"[;,|+\n]", cell))))
            for count, cell in zip(counts, table.columns[rival], strict=False)
        )
        for rival in rivals
        if rival != column
    )


def may_be_purchase(table: Table) -> bool:
    direction = table.context.options.direction
    return direction == "buy" if direction else not set(table.names).isdisjoint(words.SUPPLIER)


def _bidder(table: Table, part: str) -> int | None:
    suppliers = named(table, words.SUPPLIER) if may_be_purchase(table) else []
    return _usual(table, part, suppliers or None)


def _price(table: Table, part: str) -> int | None:
    """Beside its own total, a price a unit counts where units are traded. Otherwise the total says it all."""
    priced = named(table, words.ANY_PRICE)
    rates = [column for column in priced if basis_of(table.headers[column]).kind == "per_unit"]
    has_units = may_be_purchase(table) or any(
        set(table.sample(column)) - {"1"} for column in named(table, words.QUANTITY + words.VOLUME)
    )
    asked = table.context.options.price_is
    wants_rate = asked == "per_unit" if asked else has_units
    total = None if rates and wants_rate else _total(table, part, [c for c in priced if c not in rates])
    if total is None or (rates and holds_labels(table, total) and table.names[total] not in words.PRICE):
        return _only(table, part, rates)
    return total


def _total(table: Table, part: str, among: list[int]) -> int | None:
    """`Bid` is the price, unless it numbers the bids and another column is."""
    clear, twofold, vague = (
        named(table, names, among) for names in (words.PRICE, words.PRICE_OR_ID, words.VAGUE_PRICE)
    )
    quotes = [c for c in named(table, words.QUOTE + words.LINE_TOTAL, among) if holds_numbers(table, c)]
    if clear:
        return _only(table, part, clear + [column for column in twofold if _holds_money(table, column)])
    rivals = [column for column in twofold + vague if not holds_labels(table, column)]
    if quotes and not any(column in twofold for column in rivals):
        rivals += quotes
    return _only(table, part, rivals or (twofold + vague)[-1:])


def _id(table: Table, part: str) -> int | None:
    columns = named(table, words.ID + words.PRICE_OR_ID + words.PACKAGE)
    if basis_of(table.header("price")).kind == "per_unit":
        columns = [c for c in columns if table.names[c] not in words.PRICE_OR_ID or holds_labels(table, c)]
    # Beside a column that numbers the rows, the bids' ids are the ones that repeat.
    if "items" in table.parts and table.name("items") in words.SINGLE_ITEM:
        repeating = [c for c in columns if len(set(cells := table.sample(c))) < len(cells)]
        columns = repeating or columns
    # A row of a grid holds many bids, so it has no bid's id.
    return (
        None if table.grid else min(columns, key=lambda c: table.names[c] in words.ROW_NUMBER, default=None)
    )


def _xor(table: Table, part: str) -> int | None:
    column = _usual(table, part)
    if column is not None and table.names[column] in words.VAGUE_XOR and any(table.columns[column]):
        message = (
            f"Column {quoted(table.label(column))} was read as XOR groups: of a bidder's bids in one group, "
            "at most one wins. If it means something else, name it in the option `ignore_columns`."
        )
        table.context.warn("xor_column", message)
    return column


def holds_numbers(table: Table, column: int) -> bool:
    cells = table.sample(column)
    return any(any(map(str.isdigit, cell)) for cell in cells) and not all(
        cell[0].isalpha() and not is_amount(cell) for cell in cells
    )


def _holds_money(table: Table, column: int) -> bool:
    return any(_CENTS.search(cell) and is_amount(cell) for cell in table.sample(column))


def holds_labels(table: Table, column: int) -> bool:
    """Whether a column holds words, marks, or numbers no higher than a count of the rows."""
    return all(
        not is_amount(cell) or (_SERIAL.fullmatch(cell) and float(cell) <= len(table.rows))
        for cell in table.sample(column)
    )
