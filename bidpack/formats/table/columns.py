"""Which column is which."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice

from bidpack.formats.source import refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import is_amount
from bidpack.formats.table.header import folded
from bidpack.formats.table.price_basis import MEASURES, basis_of, unit_key, units_named
from bidpack.formats.table.roles import COLUMN_OPTIONS, HEADERS
from bidpack.formats.table.sheet import column_letters
from bidpack.formats.table.table import Table
from bidpack.model.errors import InputError, quoted, suggestion

_SAMPLE_ROWS = 1000
_MAX_LISTED_HEADERS = 12
_MAX_RIVALS = 4
_SERIAL = re.compile(r"[0-9]+(\.0)?")
_CENTS = re.compile(r"[.,](?!0$)[0-9]|[$€£¥]")


def take_asked_columns(table: Table, parts: Iterable[str], *, by_position: bool = True) -> list[int]:
    """Give roles to the columns that options name. Returns the others, but for those left out."""
    for part in parts:
        asked = getattr(table.context.options, option := COLUMN_OPTIONS[part])
        if asked and (column := _asked_column(table, asked, option, by_position)) is not None:
            if column in table.parts.values():
                raise refusal(
                    f"{quoted(asked)} is named in two options, but a column can have only one meaning; "
                    "change one of them",
                    option,
                )
            table.parts[part] = column
    if table.name("quantity") in words.SIZE:
        table.parts["size"] = table.parts.pop("quantity")
    left_out = table.left_out = set(_left_out(table, by_position)) - set(table.parts.values())
    table.context.reading.ignored_columns += map(table.label, sorted(left_out))
    taken = {*left_out, *table.parts.values()}
    return [
        c for c, header in enumerate(table.headers) if c not in taken and (header or any(table.columns[c]))
    ]


def assign_bid_roles(table: Table, free: list[int]) -> None:
    """Take the columns of a bid's own parts out of `free`."""
    for part, choose in (
        ("price", _price),
        ("items", _usual),
        ("bidder", _bidder),
        ("id", _id),
        ("xor_groups", _xor),
    ):
        if part not in table.parts and (chosen := choose(table, part, free)) is not None:
            table.parts[part] = chosen
            free.remove(chosen)
    if "price" not in table.parts:
        grids = (
            "; if each bidder or each bundle has a column of prices, set the option `layout` to 'bid_tab' "
            "or 'price_grid'"
        )
        raise missing_column(table, "price", grids)


def assign_roles(table: Table, free: list[int], roles: Mapping[str, Sequence[str]]) -> None:
    """Take the best column for each of `roles` out of `free`. All but tags hold numbers."""
    for role, names in roles.items():
        columns = [
            c for c in _named(table, free, names) if role in ("tags", "reserve") or holds_numbers(table, c)
        ]
        if columns and role not in table.parts:
            table.parts[role] = columns[0]
            free.remove(columns[0])


def assign_unit_column(table: Table, free: list[int], unit: str) -> None:
    """Beside a price per acre or per load, the column that counts those is the one to multiply by."""
    key = unit_key(unit)
    role = "size" if key in MEASURES else "quantity"
    if role == "size" and "quantity" in table.parts and table.name("quantity") not in HEADERS["quantity"]:
        table.parts["size"] = table.parts.pop("quantity")
    if not unit or role in table.parts:
        return
    for column in free:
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
            table.parts[role] = column
            free.remove(column)
            return


def assign_key(table: Table, free: list[int], part: str, headers: Sequence[str], known: set[str]) -> None:
    """Of the columns that could name a sheet's lots or bidders, take the one whose names the bids use."""
    named = _named(table, free, headers)
    rivals = (
        named + [c for c in free if c not in named and table.names[c] in words.DESCRIPTION]
        if named
        else free[:1]
    )
    if rivals and part not in table.parts:
        table.parts[part] = max(rivals, key=lambda column: not known.isdisjoint(_sample(table, column)))
        free.remove(table.parts[part])


def join_lane_ends(table: Table, free: list[int]) -> None:
    """With no column of items, an origin and a destination name a lane."""
    ends = [_named(table, free, names)[:1] for names in (words.ORIGIN, words.DESTINATION)]
    if "items" not in table.parts and all(ends) and not holds_numbers(table, ends[0][0]):
        (origin,), (destination,) = ends
        pairs = zip(table.columns[origin], table.columns[destination], strict=True)
        table.add_column("items", "Lane", ["-".join(filter(None, pair)) for pair in pairs])
        free[:] = [column for column in free if column not in (origin, destination)]


def missing_column(table: Table, part: str, further_advice: str = "") -> InputError:
    headers = ", ".join(map(quoted, list(filter(None, table.headers))[:_MAX_LISTED_HEADERS]))
    among = f" among {headers}" if headers else ""
    message = f"found no {part} column{among}; name it with the option `{COLUMN_OPTIONS[part]}`"
    return refusal(message + further_advice, table.locate_header())


def _left_out(table: Table, by_position: bool) -> Iterator[int]:
    asked = table.context.options.ignore_columns
    if asked:
        is_one_header = folded(asked) in {*map(folded, table.headers), *table.context.headers}
        for name in [asked] if is_one_header else filter(str.strip, asked.split(",")):
            if (column := _asked_column(table, name, "ignore_columns", by_position)) is not None:
                yield column


def _asked_column(table: Table, asked: str, option: str, by_position: bool) -> int | None:
    """By its header or, failing that, by its number or letter. None if it is another sheet's."""
    wanted, columns = folded(asked), range(len(table.headers))
    matches = [column for column in columns if folded(table.headers[column]) == wanted]
    if not matches and (not by_position or (len(wanted) > 2 and wanted in table.context.headers)):
        return None
    matches = matches or [c for c in columns if wanted in (str(c + 1), column_letters(c).casefold())]
    if len(matches) == 1:
        return matches[0]
    if matches:
        message = f"several columns are headed {quoted(asked)}; give the option `{option}` a column number"
    else:
        message = (
            f"there is no column {quoted(asked)} for the option `{option}`{suggestion(asked, table.headers)}"
        )
    raise refusal(message, table.locate_header())


def _named(table: Table, free: list[int], names: Sequence[str]) -> list[int]:
    """The free columns with one of `names`, the best name first."""
    return sorted((c for c in free if table.names[c] in names), key=lambda c: names.index(table.names[c]))


def _only(table: Table, part: str, columns: list[int]) -> int | None:
    if len(columns) > 1:
        first, second = (quoted(table.label(column)) for column in columns[:2])
        message = f"both {first} and {second} could be the {part} column; name one with the option "
        raise refusal(f"{message}`{COLUMN_OPTIONS[part]}`", table.locate_header(columns[1]))
    return columns[0] if columns else None


def _usual(table: Table, part: str, free: list[int]) -> int | None:
    columns = _named(table, free, HEADERS[part])
    if part == "items" and len(columns) > 1:
        # Beside a column of item names, one of numbers headed `Items` is likely to count them.
        columns = [c for c in columns if not _counts_items(table, c, columns[:_MAX_RIVALS])] or columns
    return _only(table, part, [c for c in columns if table.names[c] == table.names[columns[0]]])


def _counts_items(table: Table, column: int, rivals: list[int]) -> bool:
    counts = table.columns[column][:_SAMPLE_ROWS]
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


def _bidder(table: Table, part: str, free: list[int]) -> int | None:
    suppliers = _named(table, free, words.SUPPLIER) if may_be_purchase(table) else []
    return _usual(table, part, suppliers or free)


def _price(table: Table, part: str, free: list[int]) -> int | None:
    """Beside its own total, a price a unit counts where units are traded. Otherwise the total says it all."""
    priced = _named(table, free, words.ANY_PRICE)
    rates = [column for column in priced if basis_of(table.headers[column]).kind == "per_unit"]
    has_units = may_be_purchase(table) or any(
        set(_sample(table, column)) - {"1"} for column in _named(table, free, words.QUANTITY + words.VOLUME)
    )
    asked = table.context.options.price_is
    wants_rate = asked == "per_unit" if asked else has_units
    total = None if rates and wants_rate else _total(table, part, [c for c in priced if c not in rates])
    if total is None or (rates and _holds_labels(table, total) and table.names[total] not in words.PRICE):
        return _only(table, part, rates)
    return total


def _total(table: Table, part: str, free: list[int]) -> int | None:
    """`Bid` is the price, unless it numbers the bids and another column is."""
    clear, either, vague = (
        _named(table, free, n) for n in (words.PRICE, words.PRICE_OR_ID, words.VAGUE_PRICE)
    )
    quotes = [c for c in _named(table, free, words.QUOTE + words.LINE_TOTAL) if holds_numbers(table, c)]
    if clear:
        return _only(table, part, clear + [column for column in either if _holds_money(table, column)])
    rivals = [column for column in either + vague if not _holds_labels(table, column)]
    if quotes and not any(column in either for column in rivals):
        rivals += quotes
    return _only(table, part, rivals or (either + vague)[-1:])


def _id(table: Table, part: str, free: list[int]) -> int | None:
    columns = _named(table, free, words.ID + words.PRICE_OR_ID + words.PACKAGE)
    if basis_of(table.header("price")).kind == "per_unit":
        columns = [c for c in columns if table.names[c] not in words.PRICE_OR_ID or _holds_labels(table, c)]
    # Beside a column that numbers the rows, the bids' ids are the ones that repeat.
    if "items" in table.parts and table.name("items") in words.SINGLE_ITEM:
        repeating = [c for c in columns if len(set(cells := _sample(table, c))) < len(cells)]
        columns = repeating or columns
    return min(columns, key=lambda column: table.names[column] in words.ROW_NUMBER, default=None)


def _xor(table: Table, part: str, free: list[int]) -> int | None:
    column = _usual(table, part, free)
    if column is not None and table.names[column] in words.VAGUE_XOR and any(table.columns[column]):
        message = (
            f"Column {quoted(table.label(column))} was read as XOR groups: of a bidder's bids in one group, "
            "at most one wins. If it means something else, name it in the option `ignore_columns`."
        )
        table.context.warn("xor_column", message)
    return column


def _sample(table: Table, column: int) -> list[str]:
    return [cell for cell in table.columns[column][:_SAMPLE_ROWS] if cell]


def holds_numbers(table: Table, column: int) -> bool:
    cells = table.columns[column]
    return any(any(map(str.isdigit, cell)) for cell in islice(filter(None, cells), _SAMPLE_ROWS)) and not all(
        cell[0].isalpha() and not is_amount(cell) for cell in islice(filter(None, cells), _SAMPLE_ROWS)
    )


def _holds_money(table: Table, column: int) -> bool:
    return any(_CENTS.search(cell) and is_amount(cell) for cell in _sample(table, column))


def _holds_labels(table: Table, column: int) -> bool:
    """Whether a column holds words, marks, or numbers no higher than a count of the rows."""
    return all(
        not is_amount(cell) or (_SERIAL.fullmatch(cell) and float(cell) <= len(table.rows))
        for cell in _sample(table, column)
    )
