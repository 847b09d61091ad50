"""OR-Library's layouts. A row is an item and a column is a bid.

By rows (set packing and covering): `rows columns`, the prices, then each row's count and columns.
By columns (partitioning and covering): `rows columns`, then each column's price, count and rows.
Knapsack: `columns rows optimum`, the prices, every column's units in each row, then the rows' quantities.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import compress

from bidpack.formats.batch import Batch, BatchBuilder, Quantities
from bidpack.formats.context import Context
from bidpack.formats.numbered import Tokens, content_lines, declare_items, whole_number
from bidpack.formats.source import either, question, refusal
from bidpack.model.builder import AuctionBuilder
from bidpack.model.errors import InputError, quoted

_WHOLE_NUMBERS = re.compile(r"(?:[0-9]{1,18}+ )*+")
_SAMPLE_SPANS = 100
_TOO_MANY_TO_RISE_BY_CHANCE = 20
_MAX_CHOICES = 30
_DIRECTIONS = either("direction", {"buy": "The lowest total wins", "sell": "The highest total wins"})
_ASK_DIRECTION = (
    "set the option `direction` to 'buy' for the cheapest cover, or to 'sell' for the most valuable packing"
)


def read_orlib(text: str, context: Context) -> AuctionBuilder:
    lines = list(content_lines(text))
    if not lines:
        raise refusal("the file has only comments")
    tokens, asked = Tokens(lines), context.options.format
    layouts = [asked] if asked and asked in _READERS else fitting_layouts(tokens) or ["orlib-rows"]
    if len(layouts) > 1 and not (asked and layouts[0] == "orlib-rows"):
        choices = " or ".join(map(repr, layouts))
        message = f"the numbers fit several of OR-Library's layouts; set the option `format` to {choices}"
        raise question(message, tokens.locate(0), either("format", {name: name for name in layouts}))
    context.reading.format = "orlib"
    builder = BatchBuilder(tokens.locate, context.limits)
    _READERS[layouts[0]](tokens, builder, context)
    return builder


def fitting_layouts(tokens: Tokens) -> list[str]:
    """Those whose counts account for every number."""
    layouts = []
    for layout, find_spans, bound in (("orlib-rows", _row_spans, 1), ("orlib-columns", _column_spans, 0)):
        with suppress(InputError):
            spans, most = find_spans(tokens), tokens.count(bound, "")
            if (
                spans
                and most
                and all(_members(tokens, span, most) is not None for span in spans[:_SAMPLE_SPANS])
            ):
                layouts.append(layout)
    with suppress(InputError):
        # Another layout has as many numbers in another order, but a first line of two.
        start = _knapsack_starts(tokens)[0]
        if start + 3 in tokens.line_ends[:2] and start + 2 not in tokens.line_ends[:2]:
            layouts.append("orlib-knapsack")
    return layouts


def starts_like_rows(tokens: Tokens) -> bool:
    """Whether the prices and the first rows each end with a line, as in a file that is cut short."""
    counts = list(map(whole_number, tokens.all[:2]))
    if len(counts) < 2 or counts[0] is None or not (columns := counts[1]):
        return False
    ends, position = set(tokens.line_ends), 2 + columns
    for rows_seen in range(3):
        if 2 not in ends or position not in ends:
            return False
        if position == len(tokens.all):
            return rows_seen > 0
        count = whole_number(tokens.all[position])
        if count is None or count > columns:
            return False
        position += 1 + count
        if position > len(tokens.all):
            return True
    return True


def _size(tokens: Tokens) -> tuple[int, int]:
    return tokens.count(0, "the number of rows"), tokens.count(1, "the number of columns")


def _row_spans(tokens: Tokens) -> list[range]:
    """Where each row's columns are."""
    rows, columns = _size(tokens)
    spans, position = [], 2 + columns
    for row in range(1, rows + 1):
        end = position + 1 + tokens.count(position, f"the count of row {row} of {rows}")
        spans.append(range(position + 1, end))
        position = end
    tokens.check_end(position, "row", f"{rows} rows")
    return spans


def _column_spans(tokens: Tokens) -> list[range]:
    """Where each column's rows are. Its price is two before."""
    _, columns = _size(tokens)
    spans, position = [], 2
    for column in range(1, columns + 1):
        end = position + 2 + tokens.count(position + 1, f"the count of column {column} of {columns}")
        spans.append(range(position + 2, end))
        position = end
    tokens.check_end(position, "column", f"{columns} columns")
    return spans


def _knapsack_starts(tokens: Tokens) -> list[int]:
    """Where each problem starts. A first line of one number counts them."""
    position, problems = (
        (1, tokens.count(0, "the number of problems")) if tokens.line_ends[0] == 1 else (0, 1)
    )
    starts = []
    for _ in range(max(problems, 1)):
        starts.append(position)
        columns, rows = (tokens.count(position + at, "the size of a problem") for at in range(2))
        position += 3 + columns + rows * columns + rows
    tokens.check_end(position, "problem", "bids and items")
    return starts


def _read_rows(tokens: Tokens, builder: BatchBuilder, context: Context) -> None:
    (rows, columns), spans, options = _size(tokens), _row_spans(tokens), context.options
    prices = tokens.all[2 : 2 + columns]
    if options.direction == "buy":
        builder.cover = "at_least"
        if not options.cover:
            context.note("It is set covering, so an item may be awarded more than once.")
    elif not (options.direction or options.format) and columns > rows and _rise(prices):
        message = (
            f"the prices are in rising order, as in OR-Library's files of set covering; {_ASK_DIRECTION}"
        )
        raise question(message, tokens.locate(2), _DIRECTIONS)
    declare_items(builder, tokens.line(0), rows, first=1)
    bundles: list[list[str]] = [[] for _ in range(columns)]
    for row, span in enumerate(spans, 1):
        item = str(row)
        for number in _checked_members(tokens, span, columns, builder, "column", f"row {row}"):
            bundles[number - 1].append(item)
    _add_columns(builder, Batch(range(2, 2 + columns), bundles, prices), context)


def _rise(prices: list[str]) -> bool:
    if len(prices) < _TOO_MANY_TO_RISE_BY_CHANCE or not _WHOLE_NUMBERS.fullmatch(" ".join([*prices, ""])):
        return False
    return prices[0] != prices[-1] and prices == sorted(prices, key=int)


def _read_columns(tokens: Tokens, builder: BatchBuilder, context: Context) -> None:
    (rows, _), spans, options = _size(tokens), _column_spans(tokens), context.options
    if not options.direction:
        message = f"OR-Library's files by columns list costs; {_ASK_DIRECTION}"
        raise question(message, tokens.locate(0), _DIRECTIONS)
    context.note("Each column has its price, a count and its rows.")
    if options.direction == "buy" and not options.cover:
        message = (
            "This layout serves set partitioning and set covering. Each item was taken to be needed exactly "
            "once; for covering, set the option `cover` to 'at_least'."
        )
        context.warn("cover", message)
    names = declare_items(builder, tokens.line(0), rows, first=1)
    bundles = [tokens.all[span.start : span.stop] for span in spans]
    for column, bundle in enumerate(bundles):
        if not names.issuperset(bundle):
            numbers = _checked_members(tokens, spans[column], rows, builder, "row", f"column {column + 1}")
            bundles[column] = list(map(str, numbers))
    places = [span.start - 2 for span in spans]
    _add_columns(builder, Batch(places, bundles, [tokens.all[place] for place in places]), context)


def _read_knapsack(tokens: Tokens, builder: BatchBuilder, context: Context) -> None:
    starts, problem = _knapsack_starts(tokens), context.options.problem
    if (problem is None and len(starts) > 1) or (problem or 1) > len(starts):
        message = f"the file has problems 1 to {len(starts)}; name one with the option `problem`"
        problems = {str(number): f"Problem {number}" for number in range(1, len(starts) + 1)[:_MAX_CHOICES]}
        raise question(message, tokens.locate(0), either("problem", problems))
    start = starts[(problem or 1) - 1]
    columns, rows = tokens.count(start, ""), tokens.count(start + 1, "")
    context.note("It is a multidimensional knapsack: bids for units of items that have quantities.")
    table, names = start + 3 + columns, [str(row + 1) for row in range(rows)]
    end, builder.items_declared = table + rows * columns, True
    for position, name in enumerate(names, end):
        builder.add_item(position, name, quantity=tokens.all[position])
    numbers = [tokens.count(position, "the units") for position in range(table, end)]
    if (most := max(numbers, default=0)) > context.limits.max_quantity:
        builder.quantity(most, "a bid's units", table + numbers.index(most), "items")
    wanted = [numbers[column::columns] for column in range(columns)]
    batch = Batch(
        range(start + 3, table),
        [list(compress(names, units)) for units in wanted],
        tokens.all[start + 3 : table],
        quantities=[Quantities(tuple(filter(None, units))) for units in wanted],
    )
    _add_columns(builder, batch, context)


_READERS: dict[str, Callable[[Tokens, BatchBuilder, Context], None]] = {
    "orlib-rows": _read_rows,
    "orlib-columns": _read_columns,
    "orlib-knapsack": _read_knapsack,
}


def _add_columns(builder: BatchBuilder, batch: Batch, context: Context) -> None:
    """A bid needs an item, so a column in no row gets one of its own, which nobody has to buy."""
    bundles, is_bought = list(batch.bundles), context.options.direction == "buy"
    if free := [column for column, bundle in enumerate(bundles) if not bundle]:
        fate = "never win" if is_bought else "always win"
        message = f"Columns that are in no row, {len(free)} here, {fate}; each was given an item of its own."
        context.warn("free_columns", message)
    for column in free:
        bundles[column] = [f"column {column + 1}"]
        builder.add_item(batch.places[column], bundles[column][0], reserve=0 if is_bought else None)
    builder.add_bids(batch._replace(bundles=bundles))


def _members(tokens: Tokens, span: range, most: int) -> list[int] | None:
    """The numbers in a span, or None unless they are distinct and from 1 to `most`."""
    listed = tokens.all[span.start : span.stop]
    if not _WHOLE_NUMBERS.fullmatch(" ".join([*listed, ""])):
        return None
    numbers = list(map(int, listed))
    is_valid = len(set(numbers)) == len(numbers) and 0 not in numbers and max(numbers, default=0) <= most
    return numbers if is_valid else None


def _checked_members(
    tokens: Tokens, span: range, most: int, builder: AuctionBuilder, kind: str, owner: str
) -> list[int]:
    if (numbers := _members(tokens, span, most)) is not None:
        return numbers
    seen = set()
    for position in span:
        number = whole_number(tokens.all[position])
        if number is None or not 1 <= number <= most:
            message = f"a {kind} must be a number from 1 to {most}, not {quoted(tokens.all[position])}"
            builder.fault(tokens.locate(position), message)
        elif number in seen:
            builder.fault(tokens.locate(position), f"{kind} {number} is in {owner} twice")
        seen.add(number)
    return []
