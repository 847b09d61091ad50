"""Bidders' terms, from a sheet of their own or from columns beside the bids."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from bidpack.formats.context import Context
from bidpack.formats.source import refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.answers import criterion_name, take_asked_columns
from bidpack.formats.table.detect.columns import assign_key, assign_roles, holds_numbers
from bidpack.formats.table.detect.spare_columns import account_for
from bidpack.formats.table.formatting import check_formatting
from bidpack.formats.table.header import find_header, terms_score
from bidpack.formats.table.roles import BIDDER_ROLES, ROLE_OF
from bidpack.formats.table.sheet import Sheet
from bidpack.formats.table.table import Heading, Table
from bidpack.formats.table.values import Values, names_in_cell, percent_in, values_of
from bidpack.model.builder import AuctionBuilder
from bidpack.model.errors import quoted
from bidpack.model.money import ZERO

# On a sheet of bidders, these words cannot mean anything narrower.
SHEET_ROLES = BIDDER_ROLES | {
    "total_capacity": words.TOTAL_CAPACITY + words.CAPACITY,
    "min_units": words.MIN_ORDER,
    "fixed_cost": words.FIXED_COST + words.ONE_OFF_COST,
    "bidder_charge": (),
}
# The rule that each term stands for: its limit, and its end.
_RULES = {
    "max_wins": ("units", "max"),
    "total_capacity": ("units", "max"),
    "min_units": ("units", "min"),
    "budget": ("spend", "max"),
    "min_spend": ("spend", "min"),
}


class _StatedValue(NamedTuple):
    value: Decimal
    table: Table
    row: int


class BidderTermsCollector:
    """Collects what rows say of each bidder, which must agree."""

    def __init__(self) -> None:
        self._places: dict[str, tuple[Table, int]] = {}
        self._stated: dict[str, dict[str, _StatedValue]] = defaultdict(dict)
        self._tags: dict[str, list[str]] = defaultdict(list)
        self._discounts: dict[str, dict[tuple[Decimal, Decimal], None]] = defaultdict(dict)
        self._values: dict[str, dict[str, Decimal]] = defaultdict(dict)
        self._tables: list[Table] = []
        self.criteria: dict[str, None] = {}

    def read(self, sheet: Sheet, context: Context, bidding: set[str], *, details: bool) -> bool:
        """Read a sheet of bidders. False if it has no terms, as a list of addresses has none."""
        if (position := find_header(sheet, terms_score)) is None:
            raise refusal("bidders' terms need a header, such as bidder and fixed cost", sheet.locate(1))
        table = Table(sheet, Heading.at(sheet, position), context)
        take_asked_columns(table, ("bidder",), ("bidder", "criterion", *SHEET_ROLES))
        context.reading.ignored_columns += map(table.label, table.having("ignore"))
        assign_roles(table, SHEET_ROLES | {"tags": words.TAGS if details else ("tags",)})
        if not table.parts.keys() - {"bidder"}:
            return False
        assign_key(table, "bidder", (*words.BIDDER, "id"), bidding)
        table.fill_merged({table.parts["bidder"]})
        rows = []
        for row, name in enumerate(table.texts("bidder", range(len(table.rows)))):
            if name and (name in bidding or not words.TOTAL_LABEL.fullmatch(name)):
                rows.append((row, name))
            elif not name and any(table.cells(part)[row] for part in table.parts):
                table.fault(
                    row, "bidder", "the row gives a bidder's terms but names no bidder; fill in the bidder"
                )
        check_formatting(table, (row for row, _ in rows), table.free)
        self.take(table, rows, with_tags=True)
        for column in table.having("criterion"):
            table.parts["criterion"] = column
            values, criterion = values_of(table, "criterion", signed=True), criterion_name(table, column)
            self.criteria[criterion] = None
            for row, name in rows:
                if (value := values(row)) is not None:
                    self._values[name][criterion] = value
        self._tables.append(table)
        for column in table.free:
            if (
                holds_numbers(table, column)
                and table.names[column] not in words.REMARK
                and ROLE_OF.get(table.names[column]) not in ("bidder", "id")
            ):
                account_for(
                    table, column, ("bidder_charge", "fixed_cost", "total_capacity"), is_purchase=True
                )
        columns = ", ".join(f"{part} from {quoted(table.header(part))}" for part in table.parts)
        context.note(f"Bidders' terms were read from {sheet.describe()}: {columns}.")
        return True

    def take_beside_bids(self, table: Table, rows: list[int]) -> None:
        if not table.parts.keys().isdisjoint(SHEET_ROLES):
            named = zip(rows, table.texts("bidder", rows), strict=True)
            self.take(table, ((row, name) for row, name in named if name))

    def take(self, table: Table, rows: Iterable[tuple[int, str]], *, with_tags: bool = False) -> None:
        columns = {part: _values(table, part) for part in SHEET_ROLES if part in table.parts}
        # Beside a discount, a minimum spend is where it starts.
        discount = columns.pop("discount", None)
        threshold = columns.pop("min_spend", None) if discount else None
        tags = table.cells("tags") if with_tags else None
        for row, name in rows:
            self._places.setdefault(name, (table, row))
            if tags:
                self._tags[name] += names_in_cell(tags[row])
            if discount and (percent := discount(row)):
                self._discounts[name][(threshold and threshold(row)) or ZERO, percent] = None
            for part, values in columns.items():
                if (value := values(row)) is not None:
                    first = self._stated[part].setdefault(name, _StatedValue(value, table, row))
                    if first.value != value:
                        message = (
                            f"{quoted(name)} has a different {quoted(table.header(part))} at "
                            f"{first.table.locate(first.row, part)}; one value applies to all of a bidder's "
                            "bids, so make the two agree, or name the column in the option `ignore_columns`"
                        )
                        table.fault(row, part, message)

    def add_to(self, builder: AuctionBuilder, *, has_units: bool) -> None:
        for table in self._tables:
            builder.absorb(table.builder)
        for name, (table, row) in self._places.items():
            entry: dict[str, Any] = {
                "id": name,
                "tags": self._tags[name],
                "discounts": [
                    {"min_spend": spend, "percent": percent} for spend, percent in self._discounts[name]
                ],
            }
            entry |= {
                part: self._stated[part][name].value
                for part in ("fixed_cost", "adjust_percent")
                if name in self._stated[part]
            }
            if charge := self._stated["bidder_charge"].get(name):
                entry["fixed_charge"] = charge.value
            if self._values[name]:
                entry["values"] = self._values[name]
            builder.add_bidder(table.builder.foreign_place(row), entry)
        self._check_wins(builder, has_units)
        for part, (limit, end) in _RULES.items():
            # Bidders with the same limit share a rule.
            bidders = defaultdict(list)
            for name, stated in self._stated[part].items():
                bidders[stated.value].append(name)
            for value, names in bidders.items():
                _, table, row = self._stated[part][names[0]]
                builder.add_rule(
                    table.builder.foreign_place(row),
                    {"limit": limit, "per": "bidder", end: value, "bidders": names},
                )

    def _check_wins(self, builder: AuctionBuilder, has_units: bool) -> None:
        """Rules count units. Those are wins only while each bid is for one unit."""
        if not self._stated["max_wins"]:
            return
        bundlers = {bid.bidder for bid in builder.bids if len(bid.items) > 1}
        for name, (_, table, row) in self._stated["max_wins"].items():
            if has_units or (table.name("max_wins") not in ("max lots", "lot limit") and name in bundlers):
                advice = (
                    "rename the column 'Total capacity' if it counts units"
                    if has_units
                    else "rename the column 'Max lots' if it counts items"
                )
                message = (
                    f"a limit on the number of wins can be used only if each bid is for one unit; {advice}, "
                    "or name it in the option `ignore_columns` and set the option `language` to 'xor' to "
                    "let each bidder win only one bid"
                )
                raise refusal(message, table.locate(row, "max_wins"))


def _values(table: Table, part: str) -> Values:
    if part in ("adjust_percent", "discount"):
        return partial(percent_in, table, part=part)
    return values_of(table, part, is_money=part in ("budget", "min_spend", "fixed_cost", "bidder_charge"))
