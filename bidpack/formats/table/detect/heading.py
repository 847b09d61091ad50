"""Finding the header of a sheet of bids, by its words or by its shape, and the bidders' names above it."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from bidpack.formats.context import Context
from bidpack.formats.source import question, refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import is_amount
from bidpack.formats.table.answers import entries, scope_of
from bidpack.formats.table.detect import hints
from bidpack.formats.table.header import MAX_TITLE_ROWS, bids_score, find_header, roles_in
from bidpack.formats.table.header_names import header_name
from bidpack.formats.table.plan import Owner
from bidpack.formats.table.roles import ROLE_OF
from bidpack.formats.table.sheet import Sheet
from bidpack.formats.table.table import Heading
from bidpack.model.errors import Choice, quoted

_NO_HEADER = (
    "found no header row with names such as bidder, items and price; add one, or name the columns with "
    "the options `items_column` and `price_column` (by number, with `header` false, if there is no header)"
)
_MAX_GROUPED_COLUMNS = 2000


def find_heading(sheet: Sheet, context: Context, *, is_among_tabs: bool = False) -> Heading:
    """`is_among_tabs`: the workbook's other sheets are bid tabs, so this may be one with a single bidder."""
    if sheet.rows and context.options.header is False:
        return Heading()
    asked = _asked_positions(sheet, context)
    position = asked["header"] if "header" in asked else header_position(sheet, context)
    if position is None:
        raise refusal(_NO_HEADER, sheet.locate(sheet.numbers[0] if sheet.rows else 1))
    for lower in range(position, min(position + 2, len(sheet.rows))):
        groups = _groups(sheet.rows[lower], is_among_tabs=is_among_tabs and lower == position)
        if lower > position and _is_row_of_units(groups, sheet.rows[position]):
            break
        above = asked.get("bidders") if groups else None
        if groups and (above is not None or (above := _names_position(sheet, lower, groups)) is not None):
            return _with_owners(sheet, position, lower, above, groups)
    return Heading.at(sheet, position)


def _asked_positions(sheet: Sheet, context: Context) -> dict[str, int]:
    positions = {}
    for entry in entries(context.options.row_roles, "row_roles", sheet):
        is_heading = entry.role in ("header", "bidders")
        if is_heading and entry.key.isdecimal() and (number := int(entry.key[:9])) in sheet.numbers:
            context.used_answers.add(entry.text)
            positions[entry.role] = sheet.numbers.index(number)
    return positions


def header_position(sheet: Sheet, context: Context) -> int | None:
    """A single known word may also stand in a title or a total, so there the shape decides."""
    score = partial(bids_score, options=context.options)
    by_words, by_shape = find_header(sheet, score), _above_the_numbers(sheet)
    if by_words is None and by_shape is None and context.options.layout in ("bid_tab", "price_grid"):
        return find_header(sheet, lambda row: sum(map(bool, row)) > 1)
    if by_words is None or by_shape is None:
        return by_shape if by_words is None else by_words
    row, other = sheet.rows[by_words], sheet.rows[by_shape]
    # Directly below, numbers may name the items of a matrix, but not in a row of quantities.
    is_below = by_words > by_shape + (roles_in(row) != {"quantity"}) and any(map(is_amount, row))
    is_title = by_words < by_shape and 2 * sum(map(bool, row)) <= sum(map(bool, other))
    return by_shape if score(row) == 1 and (is_below or is_title) else by_words


def _above_the_numbers(sheet: Sheet) -> int | None:
    """The fullest row of words above the first full row with a number."""
    rows = [[cell for cell in row[:200] if cell] for row in sheet.rows[:MAX_TITLE_ROWS]]
    full = max(2, 0.6 * max(map(len, rows), default=0))
    has_number = [any(map(is_amount, row)) for row in rows]
    first = next((at for at, row in enumerate(rows) if len(row) >= full and has_number[at]), 0)
    worded = [at for at in range(first) if len(rows[at]) > 1 and not has_number[at]]
    return max(worded, key=lambda at: (len(rows[at]), at), default=None)


def _groups(row: Sequence[str], *, is_among_tabs: bool) -> list[list[int]]:
    """Each bidder's columns, where headers such as `Unit price` and `Total` come again and again."""
    cells = list(map(words.folded, row[:_MAX_GROUPED_COLUMNS]))
    counts = Counter(filter(None, cells))
    if any(map(is_amount, cells)) or not (is_among_tabs or len(counts) < counts.total()):
        return []
    names = [header_name(cell) if cell else "" for cell in row[:_MAX_GROUPED_COLUMNS]]
    priced = [column for column, name in enumerate(names) if name in words.ANY_PRICE]
    columns = sorted({*priced, *(column for column, cell in enumerate(cells) if counts[cell] > 1)})
    # A header that comes again starts the next bidder's columns.
    groups: list[list[int]] = []
    for column in columns:
        if not groups or any(names[other] == names[column] for other in groups[-1]):
            groups.append([])
        groups[-1].append(column)
    return groups


def _is_row_of_units(groups: list[list[int]], header: Sequence[str]) -> bool:
    """Such a row below the header repeats its cells too, but not just under the bidders."""
    roles = {
        c: ROLE_OF.get(header_name(cell)) for c, cell in enumerate(header[:_MAX_GROUPED_COLUMNS]) if cell
    }
    grouped = {column for group in groups for column in group}
    if any(roles.get(column) not in (None, "baseline") for column in grouped):
        return True
    unknown = {column for column, role in roles.items() if not role and column > min(grouped, default=0)}
    return all(len(group) == 1 for group in groups) and not unknown <= grouped


def _names_over(row: Sequence[str], groups: list[list[int]]) -> list[str]:
    texts = ([row[c] for c in group if c < len(row) and row[c] and not is_amount(row[c])] for group in groups)
    return [words.one_line(cells[0]) if cells else "" for cells in texts]


def _names_position(sheet: Sheet, lower: int, groups: list[list[int]]) -> int | None:
    """The row above the header that has a different name over most groups. Addresses have more digits."""

    def fit(position: int) -> tuple[int, int]:
        names = set(_names_over(sheet.rows[position], groups)) - {""}
        return len(names), -(2 * sum(any(map(str.isdigit, name)) for name in names) > len(names))

    best = max(map(fit, range(lower)), default=(0, 0))
    rivals = [position for position in range(lower) if fit(position) == best]
    if best[0] < min(len(groups), 2):
        # A lone name directly above the first group is a bidder's, and anywhere else a title.
        return lower - 1 if lower and _names_over(sheet.rows[lower - 1], groups)[0] else None
    if len(rivals) > 1 and len(groups) > 1:
        choices = [
            Choice(
                ", ".join(map(quoted, _names_over(sheet.rows[position], groups)[:3])),
                {"row_roles": f"{scope_of(sheet)}{sheet.numbers[position]}=bidders"},
            )
            for position in rivals
        ]
        message = "several rows could name the bidders; give one the role 'bidders' in the option `row_roles`"
        raise question(message, sheet.locate(sheet.numbers[rivals[0]]), choices)
    return rivals[0]


def _with_owners(sheet: Sheet, position: int, lower: int, above: int, groups: list[list[int]]) -> Heading:
    top = min(position, lower - (above == lower - 1))
    below, upper, names_row = sheet.rows[lower], sheet.rows[top], sheet.rows[above]
    cells = [
        (below[c] if c < len(below) else "") or (upper[c] if c < len(upper) else "")
        for c in range(max(len(below), len(upper)))
    ]
    owners = {}
    for group in _parted_at_names(groups, names_row):
        name = _names_over(names_row, [group])[0]
        titles = (_names_over(row, [group])[0] for row in sheet.rows[:lower])
        name = next(filter(hints.is_estimate, titles), name) if not name or len(groups) > 1 else name
        for column in group:
            owners[column] = Owner(name, below[column])
            cells[column] = f"{name}\n{below[column]}"
    return Heading(range(top, lower + 1), cells, owners, above)


def _parted_at_names(groups: list[list[int]], names_row: Sequence[str]) -> list[list[int]]:
    """Neighbours whose headers are worded differently run together, but each has a name above it."""
    columns = [column for group in groups for column in group]
    starts = [at for at, name in enumerate(_names_over(names_row, [[c] for c in columns])) if name]
    if len(starts) <= len(groups):
        return groups
    return [columns[start:end] for start, end in pairwise([0, *starts[1:], len(columns)])]
