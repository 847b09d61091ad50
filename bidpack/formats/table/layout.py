"""Whether a table with one column of prices is a list, is long or is a matrix."""

from operator import eq

from bidpack.formats.source import refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import is_amount
from bidpack.formats.table.columns import join_lane_ends, missing_column
from bidpack.formats.table.matrix import marked_columns
from bidpack.formats.table.roles import ROLE_OF
from bidpack.formats.table.table import Bundles, Table
from bidpack.model.errors import quoted
from bidpack.model.file_reading import Layout

_SAMPLE_ROWS = 200


def list_columns(table: Table, spare: list[int]) -> list[int]:
    """Take the columns that name items out of `spare`. There are none in a matrix."""
    layout = table.context.options.layout
    if "items" in table.parts and (
        layout == "matrix" or (layout is None and _is_matrix_anyway(table, spare))
    ):
        _demote_items_column(table, spare)
    if layout == "matrix":
        return []
    _find_unusual_items(table, spare)
    if "items" in table.parts:
        columns = [table.parts["items"], *_overflow(table, spare)]
    else:
        columns = [column for column in spare if words.NUMBERED_ITEM.fullmatch(table.names[column])]
        if layout is None and not (columns and _names_items(table, columns[0])):
            return []
        if not columns:
            raise missing_column(table, "items")
        table.parts["items"] = columns[0]
    spare[:] = sorted(set(spare) - set(columns))
    return columns


def _find_unusual_items(table: Table, spare: list[int]) -> None:
    """Where nothing is marked, a lane's two ends or a description may be all that names an item."""
    if "items" in table.parts or marked_columns(table, spare):
        return
    join_lane_ends(table, spare)
    described = [column for column in spare if table.names[column] in words.DESCRIPTION]
    others = (table.names[column] for column in spare if column not in described)
    if (
        described
        and "items" not in table.parts
        and all(name in ROLE_OF or name in words.UNIT for name in others)
    ):
        table.parts["items"] = described[0]


def _names_items(table: Table, column: int) -> bool:
    """`Item 1` heads the first item of each bid, or the marks for an item of that name."""
    cells = table.columns[column][:_SAMPLE_ROWS]
    names = [cell for cell in cells if words.mark(cell) is None and cell != table.headers[column]]
    return 2 * sum(not is_amount(cell) for cell in names) >= len(cells) > 0


def _overflow(table: Table, spare: list[int]) -> list[int]:
    """The further columns of a list that has an item a cell: numbered like the first, or with no header."""
    first = table.parts["items"]
    if any(table.headers[first + 1 :]):
        return []
    columns = [column for column in spare if column > first]
    if not table.headers[first] or columns[:1] != [first + 1] or table.names[first] in words.SINGLE_ITEM:
        return []
    message = f"The cells to the right of column {quoted(table.label(first))} were read as further items."
    table.context.warn("unheaded_items", message)
    return columns


def _is_matrix_anyway(table: Table, spare: list[int]) -> bool:
    """A matrix can have a column called `Lot`, `Package` or `Items` too."""
    marked = marked_columns(table, spare)
    if table.context.options.items_column or table.context.reading.grid or not marked:
        return False
    cells = table.cells("items")[:_SAMPLE_ROWS]
    if all(words.mark(cell) is not None for cell in cells) or (len(marked) > 1 and _counts(table, marked)):
        return True
    if len(marked) < 2 or any(separator in cell for cell in cells for separator in ";,|+"):
        return False
    message = (
        f"the items could be those named under {quoted(table.label(table.parts['items']))} or those marked "
        f"under {quoted(table.label(marked[0]))} and others; set the option `layout` to 'list' or 'matrix'"
    )
    raise refusal(message, table.locate_header())


def _counts(table: Table, marked: list[int]) -> bool:
    return all(
        cell == str(sum(bool(words.mark(table.columns[column][row])) for column in marked))
        for row, cell in enumerate(table.cells("items")[:_SAMPLE_ROWS])
    )


def _demote_items_column(table: Table, spare: list[int]) -> None:
    is_count = _counts(table, marked_columns(table, spare))
    column = table.parts.pop("items")
    if not is_count and all(words.mark(cell) is not None for cell in table.columns[column]):
        spare[:] = sorted([*spare, column])
    else:
        table.context.reading.ignored_columns.append(table.label(column))


def expects_lists(table: Table) -> bool:
    """Whether a cell of the items' column is meant to hold several."""
    return (
        table.context.options.layout != "long"
        and table.name("items") not in words.SINGLE_ITEM + words.DESCRIPTION
    )


def list_or_long(table: Table, rows: list[int], bundles: Bundles, *, has_rates: bool) -> Layout:
    """Rows that share an id, or that go on from the row above, are one bid."""
    has_lists = max(map(len, map(bundles.__getitem__, rows)), default=0) > 1
    if has_lists and expects_lists(table):
        return "list"
    ids, bidders, prices = map(table.cells, ("id", "bidder", "price"))
    named = list(filter(None, map(ids.__getitem__, rows)))
    if any(map(eq, named, named[1:])) or len(set(named)) < len(named):
        return "long"
    if not has_rates and any(
        not (ids[row] or prices[row] or (bidders[row] and not named)) for row in rows[1:]
    ):
        if named:
            return "long"
        if "bidder" in table.parts and not has_lists:
            table.context.warn(
                "layout", "Rows with an item but no bidder or price were read as part of the bid above them."
            )
            return "long"
    if not (has_lists or has_rates) and (not named or table.names[table.parts["id"]] in words.ROW_NUMBER):
        _check_repeated_prices(table, rows)
    return "list"


def _check_repeated_prices(table: Table, rows: list[int]) -> None:
    """Without ids, `Acme,A,700` and `Acme,B,700` may be two bids or one."""
    bidders, prices = table.cells("bidder"), table.cells("price")
    offers = [(bidders[row], prices[row]) for row in rows]
    repeats = [at for at in range(1, len(rows)) if offers[at] == offers[at - 1] and all(offers[at])]
    if not repeats:
        return
    location = table.locate(rows[repeats[0]])
    doubt = "has the same bidder and price as the row above, so the two rows may be two bids or one"
    advice = "the option `layout` to 'list' if each row is a bid, or to 'long' if such rows are one bid"
    if "id" in table.parts:
        advice += f", with {quoted(table.label(table.parts['id']))} in the option `ignore_columns`"
    is_the_rule = len(set(offers)) == len({bidder for bidder, _ in offers})
    if is_the_rule and not expects_lists(table):
        raise refusal(f"the row {doubt}; set {advice}", location)
    if is_the_rule or not expects_lists(table):
        table.context.warn(
            "layout", f"The row at {location} {doubt}. They were read as two bids; to be sure, set {advice}."
        )
