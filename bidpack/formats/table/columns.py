"""Which column is which."""

import re
from collections.abc import Iterator, Sequence

from bidpack.formats.source import refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import is_amount
from bidpack.formats.table.header import COLUMN_OPTIONS, USUAL_NAMES, folded
from bidpack.formats.table.sheet import column_letters
from bidpack.formats.table.table import Table
from bidpack.model.errors import InputError, quoted, suggestion

_SAMPLE_ROWS = 1000
_MAX_LISTED_HEADERS = 12
_MAX_RIVALS = 4
_SERIAL = re.compile(r"[0-9]+(\.0)?")
_CENTS = re.compile(r"[.,](?!0$)[0-9]|[$€£¥]")


def assign_columns(table: Table) -> list[int]:
    """Fill in `table.parts`, and return the columns that have no part and were not left out."""
    options = table.context.options
    for part, option in COLUMN_OPTIONS.items():
        if asked := getattr(options, option):
            column = _asked_column(table, asked, option)
            if column in table.parts.values():
                raise refusal(f"{quoted(asked)} is named for two parts of a bid", option)
            table.parts[part] = column
    left_out = set(_left_out(table)) - set(table.parts.values())
    table.context.reading.ignored_columns += map(table.label, sorted(left_out))
    free = [
        column for column in range(len(table.headers)) if column not in {*left_out, *table.parts.values()}
    ]
    for part, choose in (
        ("price", _price),
        ("items", _usual),
        ("bidder", _usual),
        ("id", _id),
        ("xor_groups", _xor),
    ):
        if part not in table.parts and (chosen := choose(table, part, free)) is not None:
            table.parts[part] = chosen
            free.remove(chosen)
    if "price" not in table.parts:
        raise missing_column(table, "price")
    return [column for column in free if table.headers[column] or any(table.columns[column])]


def missing_column(table: Table, part: str) -> InputError:
    headers = ", ".join(map(quoted, list(filter(None, table.headers))[:_MAX_LISTED_HEADERS]))
    among = f" among {headers}" if headers else ""
    message = f"found no {part} column{among}; name it with the option `{COLUMN_OPTIONS[part]}`"
    return refusal(message, table.locate_header())


def _left_out(table: Table) -> Iterator[int]:
    asked = table.context.options.ignore_columns
    if asked:
        is_one_header = folded(asked) in map(folded, table.headers)
        for name in [asked] if is_one_header else filter(str.strip, asked.split(",")):
            yield _asked_column(table, name, "ignore_columns")


def _asked_column(table: Table, asked: str, option: str) -> int:
    """By its header or, failing that, by its number or letter."""
    wanted, columns = folded(asked), range(len(table.headers))
    matches = [column for column in columns if folded(table.headers[column]) == wanted]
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
    columns = _named(table, free, USUAL_NAMES[part])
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


def _price(table: Table, part: str, free: list[int]) -> int | None:
    """`Bid` is the price, unless it numbers the bids and another column is."""
    clear, either, vague = (
        _named(table, free, n) for n in (words.PRICE, words.PRICE_OR_ID, words.VAGUE_PRICE)
    )
    if clear:
        return _only(table, part, clear + [column for column in either if _holds_money(table, column)])
    rivals = [column for column in either + vague if not _holds_labels(table, column)]
    return _only(table, part, rivals or (either + vague)[-1:])


def _id(table: Table, part: str, free: list[int]) -> int | None:
    columns = _named(table, free, words.ID + words.PRICE_OR_ID + words.PACKAGE)
    # Beside a column that numbers the rows, the bids' ids are the ones that repeat.
    if "items" in table.parts and table.names[table.parts["items"]] in words.ONE_ITEM:
        repeating = [c for c in columns if len(set(cells := _sample(table, c))) < len(cells)]
        columns = repeating or columns
    return min(columns, key=lambda column: table.names[column] in words.ROW_NUMBER, default=None)


def _xor(table: Table, part: str, free: list[int]) -> int | None:
    column = _usual(table, part, free)
    if column is not None and table.names[column] in words.VAGUE_XOR and any(table.columns[column]):
        message = (
            f"Column {quoted(table.label(column))} was read as XOR groups: of a bidder's bids in "
            "one group, at "
            "most one wins. If it means something else, name it in the option `ignore_columns`."
        )
        table.context.warn("xor_column", message)
    return column


def _sample(table: Table, column: int) -> list[str]:
    return [cell for cell in table.columns[column][:_SAMPLE_ROWS] if cell]


def _holds_money(table: Table, column: int) -> bool:
    return any(_CENTS.search(cell) and is_amount(cell) for cell in _sample(table, column))


def _holds_labels(table: Table, column: int) -> bool:
    """Whether a column holds words, marks, or numbers no higher than a count of the rows."""
    return all(
        not is_amount(cell) or (_SERIAL.fullmatch(cell) and float(cell) <= len(table.rows))
        for cell in _sample(table, column)
    )
