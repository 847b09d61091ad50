"""Which of a bidder's columns in a grid are its prices, and which their extensions."""

from collections.abc import Sequence
from itertools import chain, pairwise, takewhile
from operator import eq

from bidpack.formats.source import either, question
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.answers import column_choices, column_keys, rival_choices, with_role
from bidpack.formats.table.currency import without_currency
from bidpack.formats.table.detect.arithmetic import (
    MAX_COMPARED,
    counts_units,
    is_product,
    row_sums,
    sample,
)
from bidpack.formats.table.header_names import header_name
from bidpack.formats.table.plan import Owner
from bidpack.formats.table.price_basis import Basis, basis_of
from bidpack.formats.table.roles import ROLE_OF
from bidpack.formats.table.table import Table
from bidpack.model.errors import Choice, quoted


def _count_columns(table: Table) -> list[int]:
    """Those that may hold the quantities."""
    known = [column for column in range(table.width) if counts_units(table, column)]
    return known or [c for c in table.free[:MAX_COMPARED] if table.holds_amounts(c)][:6]


def pair_neighbours(table: Table) -> None:
    """A column that is the quantity times the one before it belongs to the same bidder, whatever heads it."""
    columns = [c for c in table.free[:MAX_COMPARED] if c in table.owners or not table.headers[c]]
    counts = _count_columns(table)
    numbers = {column: sample(table, column) for column in (*columns, *counts)}
    for count in counts:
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


def assign_groups(table: Table, groups: list[list[int]]) -> Basis:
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
    alike = [group for group in groups[:MAX_COMPARED] if len(group) == width]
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
