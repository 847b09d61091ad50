"""Whether a table with one column of prices is a list, is long or is a matrix, and what names its lots."""

from collections.abc import Sequence
from operator import eq

from bidpack.formats.source import either, question
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import is_amount
from bidpack.formats.table.answers import column_choices, roles_choice
from bidpack.formats.table.detect import hints
from bidpack.formats.table.detect.columns import (
    assign_lane_ends,
    holds_numbers,
    join_names,
    missing_column,
    named,
)
from bidpack.formats.table.detect.matrix import could_be_item, holds_words, marked_columns
from bidpack.formats.table.plan import Bundles
from bidpack.formats.table.price_basis import Basis
from bidpack.formats.table.roles import ROLE_OF
from bidpack.formats.table.table import Table
from bidpack.model.errors import Choice, quoted
from bidpack.model.file_reading import Layout

_SAMPLE_ROWS = 200
_MAX_NAMING_COLUMNS = 6
_ONLY_LOT = "Contract"
_ROWS_LABELS = {"list": "Each row is a bid of its own", "long": "Such rows are one bid, with one price"}


def list_columns(table: Table, *, may_lack_bidders: bool) -> list[int]:
    """The columns that name items. There are none in a matrix."""
    layout = table.context.options.layout or ("matrix" if "mark" in table.parts else None)
    if "items" in table.parts and (layout == "matrix" or (layout is None and _is_matrix_anyway(table))):
        _demote_items_column(table)
    if layout == "matrix":
        return []
    numbered = [column for column in table.free if words.NUMBERED_ITEM.fullmatch(table.names[column])]
    if "items" not in table.parts and numbered and (layout or _names_items(table, numbered[0])):
        return _as_items(table, numbered)
    if "items" not in table.parts and not marked_columns(table):
        _find_unusual_items(table, may_lack_bidders=may_lack_bidders)
    if "items" not in table.parts:
        if layout:
            raise missing_column(table, "items")
        return []
    join_names(table)
    columns = _as_items(table, _overflow(table))
    if "bidder" not in table.parts and not may_lack_bidders and not table.context.more_bids_to_come:
        _ask_for_bidders(table)
    return [table.parts["items"], *columns]


def _as_items(table: Table, columns: list[int]) -> list[int]:
    for column in columns:
        table.give(column, "items")
    return columns


def _find_unusual_items(table: Table, *, may_lack_bidders: bool) -> None:
    """Where nothing is marked, what is left over names the lots. With nothing left, there is one contract."""
    assign_lane_ends(table)
    left = [
        column
        for column in table.free
        if could_be_item(table, column) and table.names[column] not in words.UNIT
    ]
    wordy = [column for column in left if holds_words(table, column)]
    described = named(table, words.DESCRIPTION)
    if "items" in table.parts or not table.rows:
        return
    unknown = [column for column in left if not hints.has(hints.DESCRIPTIVE, table.headers[column])]
    bidders = list(filter(None, table.cells("bidder")))
    has_repeats = len(set(bidders)) < len(bidders)
    if described and all(table.names[column] in ROLE_OF for column in unknown):
        table.give(described[0], "items")
    elif bidders and not unknown and not (left and has_repeats):
        table.add_column("items", "Lot", [_ONLY_LOT if price else "" for price in table.cells("price")])
    elif naming := _plainly_naming(table, wordy):
        _as_items(table, naming)
    elif rivals := [*wordy, *described] or ([] if unknown else left):
        raise _naming_question(table, rivals[:_MAX_NAMING_COLUMNS], may_lack_bidders)


def _plainly_naming(table: Table, columns: list[int]) -> list[int]:
    """Several bidders have the same names, none has one twice, and no fewer columns give other lots."""
    if "bidder" not in table.parts or len(columns) > _MAX_NAMING_COLUMNS:
        return []
    bidders = table.cells("bidder")

    def count(*cells: Sequence[str]) -> int:
        return len(set(zip(*cells, strict=True)))

    # A column that only varies with the bidder, such as its town, says nothing of the lot.
    bidder_count = count(bidders)
    columns = [
        c for c in columns if count(table.columns[c]) == 1 or count(bidders, table.columns[c]) > bidder_count
    ]
    cells = [table.columns[column] for column in columns]
    if not columns or count(bidders, *cells) < len(bidders) or count(*cells) in (1, len(bidders)):
        return []
    for at in range(len(cells)) if len(cells) > 1 else ():
        fewer = cells[:at] + cells[at + 1 :]
        if count(bidders, *fewer) == len(bidders) and count(*fewer) < count(*cells):
            return []
    return columns


def _naming_question(table: Table, columns: list[int], may_lack_bidders: bool) -> Exception:
    def name(column: int) -> str:
        return quoted(table.label(column))

    choices = [roles_choice(f"{name(c)} names the lots", table, {c: "items"}) for c in columns]
    if len(columns) > 1:
        label = f"{', '.join(map(name, columns))} together name the lots"
        choices.append(roles_choice(label, table, dict.fromkeys(columns, "items")))
    if "bidder" in table.parts:
        label = "There is one contract, and no column of lots"
        choices.append(roles_choice(label, table, dict.fromkeys(columns, "ignore")))
    elif not may_lack_bidders:
        choices[:0] = [roles_choice(f"{name(c)} names the bidders", table, {c: "bidder"}) for c in columns]
    error = missing_column(table, "items")
    error.choices = choices
    return error


def _ask_for_bidders(table: Table) -> None:
    """Under a word that is not known, the bidders would be lost, and the sheet taken for a sale."""
    items = table.cells("items")
    for column in table.free[:_MAX_NAMING_COLUMNS]:
        is_known = table.names[column] in ROLE_OF or table.names[column] in words.UNIT
        is_open = could_be_item(table, column) and not is_known and not holds_numbers(table, column)
        # What is the same in every bid on a lot describes the lot.
        is_of_lot = len(set(zip(items, table.columns[column], strict=True))) == len(set(items)) < len(items)
        if is_open and holds_words(table, column) and not is_of_lot and not table.is_asked("items"):
            message = (
                f"no column is headed like one of bidders, but {quoted(table.label(column))} may name them; "
                "name it in the option `bidder_column`, or in the option `ignore_columns`"
            )
            raise question(
                message, table.locate_header(column), column_choices(table, [column], ["bidder", "ignore"])
            )


def _names_items(table: Table, column: int) -> bool:
    """`Item 1` heads the first item of each bid, or the marks for an item of that name."""
    cells = table.columns[column][:_SAMPLE_ROWS]
    names = [cell for cell in cells if words.mark(cell) is None and cell != table.headers[column]]
    return 2 * sum(not is_amount(cell) for cell in names) >= len(cells) > 0


def _overflow(table: Table) -> list[int]:
    """The further columns of a list that has an item a cell, which have no header."""
    first = table.parts["items"]
    if any(table.headers[first + 1 :]):
        return []
    columns = [column for column in table.free if column > first]
    if not table.headers[first] or columns[:1] != [first + 1] or table.names[first] in words.SINGLE_ITEM:
        return []
    message = f"The cells to the right of column {quoted(table.label(first))} were read as further items."
    table.context.warn("unheaded_items", message)
    return columns


def _is_matrix_anyway(table: Table) -> bool:
    """A matrix can have a column called `Lot`, `Package` or `Items` too."""
    marked = marked_columns(table)
    if table.is_asked("items") or not marked:
        return False
    cells = table.cells("items")[:_SAMPLE_ROWS]
    if all(words.mark(cell) is not None for cell in cells) or (len(marked) > 1 and _counts(table, marked)):
        return True
    if len(marked) < 2 or any(separator in cell for cell in cells for separator in ";,|+"):
        return False
    listed, first = quoted(table.header("items")), quoted(table.label(marked[0]))
    message = (
        f"the items could be those named under {listed} or those marked under {first} and others; set the "
        "option `layout` to 'list' or 'matrix'"
    )
    labels = {"matrix": f"Those marked under {first} and others", "list": f"Those named under {listed}"}
    raise question(message, table.locate_header(), either("layout", labels))


def _counts(table: Table, marked: list[int]) -> bool:
    return all(
        cell == str(sum(bool(words.mark(table.columns[column][row])) for column in marked))
        for row, cell in enumerate(table.cells("items")[:_SAMPLE_ROWS])
    )


def _demote_items_column(table: Table) -> None:
    column, is_count = table.parts["items"], _counts(table, marked_columns(table))
    if not is_count and all(words.mark(cell) is not None for cell in table.columns[column]):
        table.take_back(column)
    else:
        table.give(column, "ignore")


def expects_lists(table: Table) -> bool:
    """Whether a cell of the items' column is meant to hold several."""
    return (
        table.context.options.layout != "long"
        and table.name("items") not in words.SINGLE_ITEM + words.DESCRIPTION
    )


def list_or_long(table: Table, rows: list[int], bundles: Bundles, basis: Basis) -> Layout:
    asked, price = table.context.options.layout, table.parts["price"]
    layout = asked if asked in ("list", "long") else _by_ids(table, rows, bundles, basis.kind == "per_unit")
    merged = [m for m in table.sheet.merges if m.column == price and len(table.merged_rows(m)) > 1]
    if merged and layout == "list":
        if not asked:
            message = (
                "the price is merged over several rows; set the option `layout` to 'long' if it is one "
                "price for all of those rows, or to 'list' if each row is a bid at that price"
            )
            location = table.locate(table.merged_rows(merged[0])[0], "price")
            raise question(message, location, either("layout", _ROWS_LABELS)[::-1])
        table.fill_merged({price})
    return layout


def _by_ids(table: Table, rows: list[int], bundles: Bundles, has_rates: bool) -> Layout:
    """Rows that share an id, or that go on from the row above, are one bid."""
    has_lists = max(map(len, map(bundles.__getitem__, rows)), default=0) > 1
    if has_lists and expects_lists(table):
        return "list"
    ids, bidders, prices = map(table.cells, ("id", "bidder", "price"))
    given = list(filter(None, map(ids.__getitem__, rows)))
    if any(map(eq, given, given[1:])) or len(set(given)) < len(given):
        return "long"
    if not has_rates and any(
        not (ids[row] or prices[row] or (bidders[row] and not given)) for row in rows[1:]
    ):
        if given:
            return "long"
        if "bidder" in table.parts and not has_lists:
            table.context.warn(
                "layout", "Rows with an item but no bidder or price were read as part of the bid above them."
            )
            return "long"
    if not (has_lists or has_rates) and (not given or table.name("id") in words.ROW_NUMBER):
        _check_repeated_prices(table, rows)
    return "list"


def _check_repeated_prices(table: Table, rows: list[int]) -> None:
    """Without ids, `Acme,A,700` and `Acme,B,700` may be two bids or one."""
    bidders, prices = table.cells("bidder"), table.cells("price")
    offers = [(bidders[row], prices[row]) for row in rows]
    repeats = [at for at in range(1, len(rows)) if offers[at] == offers[at - 1] and all(offers[at])]
    if not repeats:
        return
    location, choices = table.locate(rows[repeats[0]]), either("layout", _ROWS_LABELS)
    doubt = "has the same bidder and price as the row above, so the two rows may be two bids or one"
    advice = "the option `layout` to 'list' if each row is a bid, or to 'long' if such rows are one bid"
    if "id" in table.parts:
        advice += f", with {quoted(table.header('id'))} in the option `ignore_columns`"
        without_ids = column_choices(table, [table.parts["id"]], ["ignore"])[0].options
        choices[1] = Choice(choices[1].label, choices[1].options | without_ids)
    is_the_rule = len(set(offers)) == len({bidder for bidder, _ in offers})
    if is_the_rule and not expects_lists(table):
        raise question(f"the row {doubt}; set {advice}", location, choices)
    if is_the_rule or not expects_lists(table):
        table.context.warn(
            "layout", f"The row at {location} {doubt}. They were read as two bids; to be sure, set {advice}."
        )
