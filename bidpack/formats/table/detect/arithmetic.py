"""Which column is which, by what adds up. That holds in any language."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import combinations, pairwise

from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import figures
from bidpack.formats.table.detect.columns import may_be_purchase
from bidpack.formats.table.price_basis import Basis, basis_of
from bidpack.formats.table.roles import ROLE_OF
from bidpack.formats.table.table import Table

Figures = Sequence[Decimal | None]

SAMPLE_ROWS = 200
MAX_COMPARED = 60
"""How many of a grid's columns or rows are held against each other."""
_MAX_COLUMNS = 12
_CENT, _HALF = Decimal("0.01"), Decimal("0.5")
_COUNTING_ROLES = ("quantity", "stock", "size")


def agrees(stated: Decimal, due: Decimal, lines: int = 1) -> bool:
    """Within what rounding each line to a cent, or a large result to a whole number, can explain."""
    slack = _CENT * lines
    return abs(stated - due) <= (max(slack, _HALF) if stated == int(stated) and abs(stated) >= 100 else slack)


def sample(table: Table, column: int) -> Figures:
    return figures(table.columns[column][:SAMPLE_ROWS], table.likely_mark)


def row_sums(columns: Sequence[Figures]) -> Figures:
    rows = ([number for number in row if number is not None] for row in zip(*columns, strict=True))
    return [sum(row, Decimal(0)) if row else None for row in rows]


def is_product(counts: Figures, rates: Figures, amounts: Figures) -> bool:
    """In most of the rows that can tell. A bidder's slip must not hide what the columns are."""
    rows = zip(counts, rates, amounts, strict=True)
    verdicts = [agrees(c, a * b) for a, b, c in rows if a and b and c and 1 not in (a, b)]
    return 3 * sum(verdicts) >= 2 * len(verdicts) > 0


def is_sum(parts: Sequence[Figures], amounts: Figures) -> bool:
    if len(parts) < 2:
        return False
    rows = zip(row_sums(parts), amounts, strict=True)
    verdicts = [agrees(stated, due) for due, stated in rows if due and stated]
    return 2 * sum(verdicts) > len(verdicts)


def has_product(table: Table, columns: list[int]) -> bool:
    """Whether one of a few columns is the product of two before it, as in a list of lines."""
    numbers = [sample(table, column) for column in columns] if len(columns) <= 6 else []
    return len(table.rows) > 1 and any(is_product(*three) for three in combinations(numbers, 3))


def has_extended_pairs(table: Table, columns: list[int]) -> bool:
    """Whether one column times each of several later ones gives its neighbour, as in a bid tab."""
    numbers = [sample(table, column) for column in columns[:_MAX_COLUMNS]]
    return any(
        sum(is_product(counts, *pair) for pair in pairwise(numbers[at + 1 :])) > 1
        for at, counts in enumerate(numbers)
    )


def counts_units(table: Table, column: int) -> bool:
    if column in table.roles:
        return table.roles[column] in _COUNTING_ROLES
    return ROLE_OF.get(table.names[column]) in _COUNTING_ROLES and table.holds_amounts(column)


def assign_by_arithmetic(table: Table) -> Basis:
    """Find a list's quantity times unit price, or parts and their sum. Returns what a price is for."""
    known = [table.parts[role] for role in ("price", "extension", *_COUNTING_ROLES) if role in table.parts]
    free = [c for c in table.free[:100] if table.holds_amounts(c) and not _holds_only_marks(table, c)]
    if len(known) + len(free) < 3 or len(free) > _MAX_COLUMNS:
        return Basis()
    numbers = {column: sample(table, column) for column in (*known, *free)}
    price = table.parts.get("price")
    for amount in (c for c in numbers if c == price or _may_be_money(table, c)):
        for factors in combinations((column for column in numbers if column != amount), 2):
            # A lot's quantity comes again for each bidder, and so has fewer different values than a price.
            count, rate = sorted(
                factors, key=lambda c: (c == price, not counts_units(table, c), len(set(numbers[c])), c)
            )
            is_fit = price in (None, rate, amount) and (rate == price or _may_be_money(table, rate))
            if is_fit and is_product(numbers[count], numbers[rate], numbers[amount]):
                return _assign_product(table, count, rate, amount)
    # Amounts under a word such as `Materials` name no lots.
    parts = [c for c in free if ROLE_OF.get(table.names[c], "items") == "items"]
    if price is not None and "items" in table.parts and is_sum([numbers[c] for c in parts], numbers[price]):
        for column in parts:
            table.give(column, "ignore")
    return Basis()


def _holds_only_marks(table: Table, column: int) -> bool:
    return all(words.mark(cell) is not None for cell in set(table.sample(column)))


def _may_be_money(table: Table, column: int) -> bool:
    return (table.roles.get(column) or ROLE_OF.get(table.names[column], "price")) in ("price", "extension")


def _assign_product(table: Table, count: int, rate: int, amount: int) -> Basis:
    is_total_wanted = table.is_asked("price") or table.context.options.price_is == "total"
    if table.parts.get("price") == amount and (is_total_wanted or not may_be_purchase(table)):
        if rate in table.free:
            table.give(rate, "ignore")
        return Basis("total")
    table.give(amount, "extension")
    table.give(rate, "price")
    if count in table.free and table.names[count] not in ROLE_OF and "quantity" not in table.parts:
        table.give(count, "quantity")
    return Basis("per_unit", basis_of(table.headers[rate]).unit)
