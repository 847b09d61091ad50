"""What is known of the lots, from a sheet of their own or from columns beside the bids."""

from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from operator import itemgetter
from typing import Any, Literal, NamedTuple

from bidpack.formats.context import Context
from bidpack.formats.source import refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import is_amount
from bidpack.formats.table.answers import take_asked_columns
from bidpack.formats.table.detect.columns import (
    assign_key,
    assign_lane_ends,
    assign_roles,
    assign_unit_column,
    join_names,
    named,
)
from bidpack.formats.table.detect.spare_columns import account_for
from bidpack.formats.table.formatting import check_formatting
from bidpack.formats.table.header import find_header, roles_in, terms_score
from bidpack.formats.table.lot_text import LotText, lot_text, lot_texts
from bidpack.formats.table.price_basis import Basis, basis_of
from bidpack.formats.table.roles import LOT_ROLES, TEXT_ROLES, UNIT_ROLES
from bidpack.formats.table.sheet import Sheet
from bidpack.formats.table.table import Heading, Table
from bidpack.formats.table.values import names_in_cell, values_of
from bidpack.model.builder import AuctionBuilder
from bidpack.model.errors import MAX_PROBLEMS, quoted, suggestion
from bidpack.model.money import exactly
from bidpack.model.quantity import Quantity, as_quantity

ONE = Decimal(1)
LIST_THE_LOTS = "list the lots with their quantities on a sheet of their own, or in a file of `items`"

_ADVICE = {
    "quantity": (
        "; if these numbers are what each bidder can deliver or wants, name the column in the option "
        "`capacity_column`, or list the lots' quantities in a file of `items`"
    )
}


LotsKind = Literal["lots", "reserves", "items"]
"""A sheet that was found, one whose prices are reserves, or the file `items`."""


class LotSheet(NamedTuple):
    sheet: Sheet
    kind: LotsKind
    is_given: bool = False
    """Whether it came as a second file."""
    with_reserves: bool = True


class _StatedValue(NamedTuple):
    value: Any
    table: Table
    row: int
    part: str


class Lots:
    """`details` is whether tags and baselines are wanted. In a plain sale such columns only describe."""

    def __init__(self, context: Context, *, is_purchase: bool, details: bool) -> None:
        self._context, self.is_purchase, self._details = context, is_purchase, details
        self._stated: dict[str, dict[str, _StatedValue]] = {
            role: {} for role in ("quantity", "size", "reserve", "baseline", "tags")
        }
        self._tables: list[Table] = []
        self.listed: dict[str, tuple[Table, int]] = {}
        self.known: set[str] = set()
        self.quantities: dict[str, Decimal] = {}
        self.sizes: dict[str, Decimal] = {}
        self.headers: dict[str, str] = {}
        # Whether the list is of all the lots, so that a bid on any other is misspelt.
        self.is_complete = False
        self.lists_quantities = False
        # Whether the quantities are plainly of units that go to different bidders.
        self.is_stock = False
        self.is_priced_by_size = False
        self.has_no_sheet_of_bids = False
        # Whether a quantity with a fraction is divided, as it is where no bid can have taken it for one unit.
        self.divides_all = False
        self._divided: set[str] = set()
        self._texts: dict[str, LotText] = {}

    def adopt(self, quantities: Mapping[str, Quantity], *, is_complete: bool) -> None:
        """Take note of the items of a file that is no spreadsheet."""
        self.quantities |= {name: Decimal(units) for name, units in quantities.items()}
        self.known.update(quantities)
        self._divided.update(quantities)
        self.is_complete |= is_complete
        self.lists_quantities = self.is_stock = self.lists_quantities or bool(quantities)

    def roles(self, table: Table, basis: Basis) -> dict[str, tuple[str, ...]]:
        """The roles that a table's columns can have here."""
        roles = {
            role: names for role, names in LOT_ROLES.items() if role != "size" or basis.kind == "per_unit"
        }
        if not self._details:
            roles |= {
                "baseline": ("baseline",) if "baseline" in map(words.plain, table.headers) else (),
                "tags": ("tags",),
            }
        if not self.is_purchase:
            roles["reserve"] = words.RESERVE
        return roles

    def read(self, source: LotSheet, context: Context, basis: Basis, bid_on: set[str]) -> bool:
        """Read a sheet of lots. False if it only describes what is for sale, and is left unread."""
        table = self._open(source, context, basis, bid_on)
        names = table.texts("items", range(len(table.rows)))
        first_rows: dict[str, int] = {}
        counted = "stock" if "stock" in table.parts else "quantity"
        has_units = bool(set(table.cells(counted)) - {"", "1"})
        has_terms = has_units or bool(table.parts.keys() - {"items", counted})
        if not (has_terms or source.is_given or self.is_purchase):
            return False
        for row, name in enumerate(names):
            if not name or words.TOTAL_LABEL.fullmatch(name) or name == table.header("items"):
                table.skip(table.numbers[row], "it names no item")
            elif first_rows.setdefault(name, row) != row:
                table.fault(row, "items", f"item {quoted(name)} is listed twice")
            elif (delimiter := table.sheet.delimiter) and any(table.rows[row][table.header_width or 2 :]):
                table.fault(
                    row, None, f"the row has too many cells; one that contains {delimiter!r} needs quotes"
                )
        rows = [(row, name) for name, row in first_rows.items()]
        check_formatting(table, first_rows.values(), table.free)
        self.take(table, rows, quantity_from=counted)
        self._texts |= lot_texts(table, rows, self._context, with_details=self.has_no_sheet_of_bids)
        self.listed = {name: (table, row) for row, name in rows} | self.listed
        self.known.update(first_rows)
        self._tables.append(table)
        self.lists_quantities |= counted in table.parts
        self.is_stock |= source.is_given or table.name("stock") in ("available", "supply")
        if source.kind != "reserves":
            self.is_complete |= (
                source.is_given or has_units or (self.is_purchase and "reserve" not in table.parts)
            )
        if (self.is_purchase or source.kind == "items") and not self.divides_all:
            for column in table.free:
                if (
                    table.names[column]
                    not in words.REMARK + words.UNIT + words.ANY_ITEMS + words.ORIGIN + words.DESTINATION
                ):
                    account_for(table, column, ("quantity", "reserve"), is_purchase=False)
        self._note(table, len(rows))
        return True

    def _open(self, source: LotSheet, context: Context, basis: Basis, bid_on: set[str]) -> Table:
        sheet = source.sheet
        if source.kind == "reserves" and _has_no_header(sheet):
            table = Table(sheet, Heading(), context)
            table.give(0, "items")
            table.give(1, "reserve")
            return table
        wanted = "reserves need two columns, headed item and reserve"
        if source.kind != "reserves":
            wanted = "lots need a header, such as item, quantity and reserve"
        position = find_header(sheet, terms_score)
        if (
            position is None
            and (position := find_header(sheet, lambda row: "items" in roles_in(row))) is None
        ):
            raise refusal(wanted, sheet.locate(1))
        table = Table(sheet, Heading.at(sheet, position), context)
        take_asked_columns(table, ("items", "quantity"), ("items", "quantity", *LOT_ROLES, *TEXT_ROLES))
        context.reading.ignored_columns += map(table.label, table.having("ignore"))
        assign_unit_column(table, basis.unit)
        # In a sale, tonnes or loads beside a total price only say how large the lot is.
        is_counted = self.is_purchase or basis.kind == "per_unit" or source.kind == "items"
        counts = (
            UNIT_ROLES["quantity"]
            if is_counted
            else (*words.QUANTITY, *words.VOLUME, "seats", "places", "tickets")
        )
        roles = {"quantity": counts} | self.roles(table, basis)
        if source.kind == "items" and not self.is_purchase:
            roles["stock"] += ("capacity",)
        if source.kind == "reserves":
            roles["reserve"] += words.ANY_PRICE
        assign_roles(table, roles)
        if is_counted and table.parts.keys().isdisjoint(("quantity", "stock")):
            # Words under `Qty` are a fault to name. Left out, they would make each lot one unit.
            worded = [
                c for c in named(table, words.QUANTITY) if table.names[c] != "units" and table.sample(c)
            ]
            for column in worded[:1]:
                table.give(column, "quantity")
        if not source.with_reserves and "reserve" in table.parts:
            table.give(table.parts["reserve"], "ignore")
        if set(table.names).isdisjoint(words.ANY_ITEMS) or (
            any("-" in name for name in bid_on) and bid_on.isdisjoint(chain(*table.rows[:100]))
        ):
            assign_lane_ends(table)
        join_names(table)
        assign_key(table, "items", (*words.SINGLE_ITEM, *words.ANY_ITEMS, "id", "name"), bid_on)
        if "items" not in table.parts or (
            source.kind == "reserves" and source.with_reserves and "reserve" not in table.parts
        ):
            raise refusal(wanted, sheet.locate(1))
        table.fill_merged(set(table.parts.values()) - {table.parts["items"]})
        return table

    def _note(self, table: Table, count: int) -> None:
        origin = table.sheet.describe().replace("reserves file", "the reserves file")
        if table.parts.keys() == {"items", "reserve"}:
            self._context.note(f"Reserves were read from {origin}, for {count} of the items.")
        else:
            columns = ", ".join(f"{part} from {quoted(table.header(part))}" for part in table.parts)
            self._context.note(f"Lots were read from {origin}, {count} of them: {columns}.")

    def take(self, table: Table, rows: Iterable[tuple[int, str]], *, quantity_from: str | None) -> None:
        """Note what each row says of the lot that it names. Rows and sheets must agree."""
        rows = list(rows)
        for role, stated in self._stated.items():
            part = quantity_from if role == "quantity" else role
            if part is None or part not in table.parts:
                continue
            cells, self.headers[role] = table.cells(part), table.header(part)
            read: Callable[[int], Any] = (
                values_of(table, part, is_money=role in ("reserve", "baseline"))
                if role != "tags"
                else _tags(table)
            )
            for (name, _), row in sorted(
                {(name, cells[row]): row for row, name in reversed(rows)}.items(), key=itemgetter(1)
            ):
                if (value := read(row)) is not None:
                    first = stated.setdefault(name, _StatedValue(value, table, row, part))
                    if first.value != value:
                        message = (
                            f"{quoted(name)} has the {role} {quoted(cells[row])} here, but another at "
                            f"{first.table.locate(first.row, first.part)}"
                        )
                        table.fault(row, part, message + _ADVICE.get(role, ""))
        self.quantities |= {name: stated.value for name, stated in self._stated["quantity"].items()}
        self.sizes |= {name: stated.value for name, stated in self._stated["size"].items()}

    def take_texts(self, table: Table, rows: Iterable[tuple[int, str]]) -> None:
        """From beside the bids. A sheet of lots, and the first row on a lot, have the last word."""
        descriptions, units = table.cells("description"), table.cells("unit")
        for row, name in rows if not table.parts.keys().isdisjoint(TEXT_ROLES) else ():
            if name not in self._texts and (descriptions[row] or units[row]):
                self._texts[name] = lot_text(descriptions[row], units[row], {}, self._context)

    def divide(self, names: Iterable[str]) -> None:
        """These lots can be split, even if their quantities have fractions."""
        self._divided.update(names)

    def keep_whole(self) -> None:
        """Each lot goes to one bidder, so it is one item whatever it consists of."""
        self.quantities.clear()
        self._stated["quantity"].clear()

    def units(self, name: str) -> Quantity:
        """Unless it is divided, a quantity with a fraction, such as 12.5 tonnes, is one unit."""
        quantity = self.quantities.get(name, ONE)
        return as_quantity(quantity) if quantity and not self._is_kept_whole(name) else 1

    def _is_kept_whole(self, name: str) -> bool:
        quantity = self.quantities.get(name, ONE)
        return quantity != int(quantity) and not (self.divides_all or name in self._divided)

    def reserve(self, name: str) -> Decimal | None:
        """As it is written."""
        return stated.value if (stated := self._stated["reserve"].get(name)) else None

    def add_to(self, builder: AuctionBuilder) -> None:
        """The lots that only a list names come after those that are bid on."""
        bid_on = dict.fromkeys(builder.item_names)
        # Programs unpack the items of a plain sale as pairs, so those stay without text.
        keeps_text = self.divides_all or self.is_purchase or any(n != 1 for n in self.quantities.values())
        unlisted = [name for name in bid_on if name not in self.listed]
        places = {
            name: (stated.table, stated.row)
            for terms in self._stated.values()
            for name, stated in terms.items()
        }
        for name, (table, row) in (self.listed | places).items():
            if name not in bid_on and name in self.listed:
                if builder.items_declared and not self.is_complete:
                    table.fault(
                        row,
                        "items",
                        f"item {quoted(name)} is not {builder.on_offer}{suggestion(name, bid_on)}",
                    )
                elif unlisted and len(self._context.warnings) < MAX_PROBLEMS:
                    message = (
                        f"No bid names {quoted(name)}, which has a reserve at {table.locate(row, 'items')}"
                    )
                    self._context.warn("unbid_reserve", message + (suggestion(name, unlisted) or "."))
            quantity = self.quantities.get(name) if name in self._stated["quantity"] else None
            tags = stated.value if (stated := self._stated["tags"].get(name)) else ()
            builder.describe_item(
                table.builder.foreign_place(row),
                name,
                self._for_one_unit("reserve", name, builder),
                None if self._is_kept_whole(name) else quantity,
                self._for_one_unit("baseline", name, builder),
                tags,
                **(self._texts.get(name, {}) if keeps_text else {}),
            )
        for table in self._tables:
            builder.absorb(table.builder)
        if whole := list(filter(self._is_kept_whole, self.quantities)):
            self._context.note(
                f"A lot whose quantity is not a whole number is awarded whole, as one unit ({len(whole)} in "
                f"all; the first is {quoted(whole[0])})."
            )

    def _for_one_unit(self, role: str, name: str, builder: AuctionBuilder) -> Decimal | None:
        if (stated := self._stated[role].get(name)) is None:
            return None
        amount: Decimal = stated.value
        kind, units = _basis(stated.table.header(role)).kind, self.units(name)
        location = stated.table.locate(stated.row, role)
        if kind == "total":
            with localcontext(prec=2 * builder.limits.max_price_digits):
                share = amount / units
            if Fraction(share) * Fraction(units) == Fraction(amount):
                return share
            if role == "reserve":
                builder.fault(
                    location,
                    f"the reserve does not divide evenly among {units} units; give the reserve for one unit "
                    "instead",
                )
            return None
        size = self.sizes.get(name, ONE) if self.is_priced_by_size else ONE
        if kind is None and size != 1 and role == "reserve":
            raise refusal(
                "the prices are rates, so this reserve may be a rate too or a total; rename the column "
                "'Total reserve' or 'Reserve per unit'",
                location,
            )
        with exactly():
            return amount * size * (self.quantities.get(name, ONE) if units == 1 else ONE)


_basis = lru_cache(maxsize=64)(basis_of)


def _tags(table: Table) -> Callable[[int], tuple[str, ...] | None]:
    cells = table.cells("tags")
    return lambda row: names_in_cell(cells[row]) or None


def _has_no_header(sheet: Sheet) -> bool:
    starts_with_amount = bool(sheet.rows) and len(sheet.rows[0]) == 2 and is_amount(sheet.rows[0][1])
    return starts_with_amount and find_header(sheet, lambda row: terms_score(row) > 1) is None
