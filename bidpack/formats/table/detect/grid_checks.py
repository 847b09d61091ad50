"""The questions and refusals about a grid's columns, once each has its role."""

from statistics import mean, median

from bidpack.formats.source import question, refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import is_amount
from bidpack.formats.table.answers import column_choices
from bidpack.formats.table.detect import hints
from bidpack.formats.table.detect.arithmetic import (
    MAX_COMPARED,
    agrees,
    sample,
)
from bidpack.formats.table.detect.columns import holds_numbers
from bidpack.formats.table.plan import Owner
from bidpack.formats.table.roles import ROLE_OF
from bidpack.formats.table.table import Table
from bidpack.model.errors import quoted

_STATISTICS = words.names("best, low, lowest, high, highest, mean, average, avg, median")


def check_summary_columns(table: Table) -> None:
    """`Best` is a firm's name too, unless its numbers are the lowest, highest or middle of the others."""
    offers = table.having("offers")[:MAX_COMPARED]
    names: dict[str, int] = {}
    for column in range(min(table.width, 2 * MAX_COMPARED)):
        name = table.owners[column].name if column in table.owners else table.headers[column]
        is_dropped = table.roles.get(column, "ignore") == "ignore" and column not in table.asked
        is_statistic = words.plain(name) in _STATISTICS or offers[0] < column < offers[-1]
        if (
            is_dropped
            and is_statistic
            and hints.SUMMARY.fullmatch(words.plain(name))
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


def check_columns(table: Table) -> None:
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
