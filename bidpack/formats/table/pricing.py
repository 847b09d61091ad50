"""Giving bids their units, from totals, rates, capacities and minimum orders."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import chain
from typing import Any, NamedTuple

from bidpack.formats.batch import Batch, Quantities
from bidpack.formats.source import refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.lots import ONE, Lots
from bidpack.formats.table.price_basis import MEASURES, WEIGHTS, Basis, unit_key, units_named
from bidpack.formats.table.table import Bundles, Table
from bidpack.formats.table.values import values_of
from bidpack.model.errors import InputError, quoted
from bidpack.model.money import exactly, format_amount, total
from bidpack.model.quantity import Quantity

_LIST_THEM = "list the lots with their quantities on a sheet of their own, or in a file of `items`"
_ONE_UNIT = (1,)


class _Line(NamedTuple):
    price: Decimal
    quantities: Quantities


class Pricing:
    """`marked` has the units that rows of a matrix ask for. `has_own_units`: the quantity is each bid's."""

    def __init__(
        self,
        table: Table,
        basis: Basis,
        lots: Lots,
        marked: Mapping[int, Mapping[str, int]],
        *,
        has_own_units: bool,
    ) -> None:
        self._table, self._basis, self._lots, self._marked = table, basis, lots, marked
        self._options, self._has_own_units = table.context.options, has_own_units
        self._limits = [part for part in ("capacity", "min_order") if part in table.parts]
        has_volumes = any(quantity != 1 for quantity in lots.quantities.values())
        self._has_units = bool(has_volumes or has_own_units or marked or self._limits)
        self.is_per_unit = (basis.kind or self._unsaid_basis()) == "per_unit"
        self._by_size = self.is_per_unit and self._check_rate()
        lots.is_priced_by_size |= self._by_size
        self._takes_all = self.is_per_unit or not has_volumes or self._total_is_for_all()
        self._quantity, self._size, self._capacity, self._min_order = (
            values_of(table, part) for part in ("quantity", "size", "capacity", "min_order")
        )
        self._units = {name: lots.units(name) for name in lots.quantities}
        self.is_plain = not (self._has_units or self._by_size)
        if not self.is_plain:
            table.context.reading.price_is = "per_unit" if self.is_per_unit else "total"
        if self._limits and not self.is_per_unit:
            raise self._doubt(
                f"{quoted(table.header(self._limits[0]))} is a limit on quantity, which needs unit prices, "
                "but the prices are totals; set the option `price_is` to 'per_unit', or name the column in "
                "the option `ignore_columns`"
            )

    def _doubt(self, message: str) -> InputError:
        return refusal(message, self._table.locate_header(self._table.parts["price"]))

    def _unsaid_basis(self) -> str:
        table, lots = self._table, self._lots
        has_column = "quantity" in table.parts or "stock" in table.parts or self._limits
        if not self._has_units or self._marked or not (lots.is_purchase or has_column):
            return "total"
        if table.context.reading.grid == "bid_tab" and lots.is_purchase:
            if set(table.names).isdisjoint(words.UNIT):
                message = (
                    "The prices were read as unit prices, as in most bid tabs. If they are totals, set "
                    "the option `price_is` to 'total'."
                )
                table.context.warn("price_unit", message)
            return "per_unit"
        advice = "set the option `price_is` to 'per_unit' or 'total'"
        if self._limits and not lots.quantities:
            advice = (
                f"{_LIST_THEM} and set the option `price_is` to 'per_unit', or name "
                f"{quoted(table.header(self._limits[0]))} in the option `ignore_columns`"
            )
        raise self._doubt(
            f"there are quantities, so {quoted(table.header('price'))} may be the price of one unit or of "
            f"the whole quantity; {advice}"
        )

    def _check_rate(self) -> bool:
        """Refuse a rate with nothing to multiply it by. Returns whether that is the lots' size."""
        table, lots, unit = self._table, self._lots, self._basis.unit
        header, key = quoted(table.header("price")), unit_key(unit)
        has_counts = bool(lots.quantities or self._has_own_units or self._marked)
        by_size = bool(lots.sizes or "size" in table.parts) and (key in MEASURES or not has_counts)
        if not (has_counts or by_size):
            if unit or self._limits or self._options.price_is:
                raise self._doubt(
                    f"{header} is a unit price, but no column says how many units there are; name the column "
                    f"of quantities with the option `quantity_column`, or {_LIST_THEM}, or set the option "
                    "`price_is` to 'total'"
                )
            table.context.warn(
                "price_unit",
                f"{header} is a unit price, but no quantities are given, so each item was read as one unit.",
            )
        role = "size" if by_size else "quantity"
        counted = table.header(role) or lots.headers.get(role, "")
        named = units_named(counted)
        is_other_unit = (
            bool(named) and key not in named and (key in MEASURES | WEIGHTS or bool(unit and named & WEIGHTS))
        )
        is_other_unit |= (
            key in MEASURES and not by_size and key not in named and set(table.names).isdisjoint(words.UNIT)
        )
        if (is_other_unit or unit[:1].isdigit()) and not self._options.price_is:
            raise self._doubt(
                f"{header} and {quoted(counted)} seem to be in different units; convert one, or set the "
                "option `price_is` to 'per_unit' to multiply them without converting"
            )
        return by_size

    def _total_is_for_all(self) -> bool:
        """Whether a total price is for all of a lot's units or for one, in a row that gives no number."""
        table, lots, asked = self._table, self._lots, self._options.bid_units
        if not lots.is_purchase and asked == "all" and not (self._has_own_units or self._marked):
            lots.keep_whole()
            self._has_units = False
        if asked:
            return asked == "all"
        if self._marked or (not (lots.is_purchase or not lots.lists_quantities) and self._has_own_units):
            return False
        if lots.is_purchase or not lots.lists_quantities:
            return True
        if not lots.is_stock:
            raise self._doubt(
                "some lots have several units, and the bids do not say whether they are for one unit or for "
                "the whole lot; set the option `bid_units` to 'one' or 'all'"
            )
        table.context.warn_once(
            "bid_units",
            "Each bid was read as being for one unit of each of its items. If the bids are for all the "
            "units, set the option `bid_units` to 'all'.",
        )
        return False

    def of_rows(self, batch: Batch) -> Batch:
        """A batch with a bid a row, with its units. Under one id, rows of rates are one package."""
        if self.is_plain:
            self._check_bundles(batch)
            return batch
        ids = batch.ids or ()
        is_long = self._table.context.reading.layout == "long"
        shared = {name for name, rows in Counter(filter(None, ids)).items() if rows > 1} if is_long else set()
        packed = [name in shared for name in ids]
        with exactly():
            lines = list(map(self._line, batch.places, batch.bundles, batch.prices, packed))
        batch = batch._replace(
            prices=[line.price for line in lines], quantities=[line.quantities for line in lines]
        )
        if "capacity" in self._limits:
            self._check_shared_capacity(batch)
        if "min_order" in self._limits and "xor_groups" not in self._table.parts:
            batch = self._with_tiers(batch)
        if 0 in (mosts := [line.quantities.most for line in lines]):
            self._table.context.note("A capacity of 0 was read as no bid.")
            batch = _some(batch, [at for at, most in enumerate(mosts) if most])
        return self._packages(batch) if shared else batch

    def of_long_bids(self, batch: Batch, members: Iterable[list[int]], bundles: Bundles) -> Batch:
        """A batch of bids with one total price each, with the units that their rows give."""
        if self.is_plain:
            self._check_bundles(batch)
            return batch
        units = (
            chain.from_iterable(self._asked_units(row, bundles[row]) for row in rows) for rows in members
        )
        return batch._replace(quantities=[Quantities(tuple(each)) for each in units])

    def _check_bundles(self, batch: Batch) -> None:
        """With no quantities, a price a unit is that of the item. That of a bundle is in doubt."""
        if (
            self.is_per_unit
            and self._table.name("price") != "rate"
            and any(len(bundle) > 1 for bundle in batch.bundles)
        ):
            raise self._doubt(
                f"some bids have several items and no quantity; {_LIST_THEM}, or set the option `price_is` "
                "to 'total'"
            )

    def _line(self, row: int, bundle: Sequence[str], price: Any, is_packed: bool) -> _Line:
        if not self.is_per_unit:
            return _Line(price, Quantities(self._asked_units(row, bundle)))
        if len(bundle) == 1 and not is_packed and not self._marked and self._is_whole_volume(row, bundle[0]):
            name = bundle[0]
            if self._by_size or name not in self._units or self._units[name] == 1:
                price = self._times(row, price, self._measure(row, bundle, _ONE_UNIT))
            return _Line(price, self._range(row, self._units.get(name, 1)))
        units = self._asked_units(row, bundle)
        if self._limits and any(
            value(row) not in (None, sum(units)) for value in (self._capacity, self._min_order)
        ):
            self._table.fault(
                row,
                self._limits[0],
                "a package is won whole, so it can have no capacity or minimum; leave the cell empty",
            )
        return _Line(self._times(row, price, self._measure(row, bundle, units)), Quantities(units))

    def _times(self, row: int, rate: Decimal, measure: Decimal) -> Decimal:
        return rate if measure == 1 else self._table.builder.amount(rate * measure, row, "price")

    def _is_whole_volume(self, row: int, name: str) -> bool:
        if not self._has_own_units or self._quantity(row) in (None, self._lots.quantities.get(name, ONE)):
            return True
        if not self._options.quantity_column:
            header = quoted(self._table.header("quantity"))
            message = (
                f"the bid may be for exactly this many units, or for any number up to it; name {header} in "
                "the option `quantity_column` if it is the exact number, or in the option `capacity_column` "
                "if it is the most"
            )
            raise refusal(message, self._table.locate(row, "quantity"))
        return False

    def _range(self, row: int, volume: Quantity) -> Quantities:
        if not self._limits:
            return Quantities(_ONE_UNIT, 1, volume)
        capacity = self._count(row, "capacity", self._capacity(row))
        least = self._count(row, "min_order", self._min_order(row))
        if capacity and least and least > capacity:
            self._table.fault(row, "min_order", f"the minimum is {least}, above the capacity of {capacity}")
        if volume == 1 and (least or capacity) and self._is_fractional(row):
            self._table.fault(
                row,
                self._limits[0],
                "this lot's quantity is not a whole number, so it cannot be split among bids; count in a "
                "smaller unit",
            )
        most = volume if capacity is None else min(capacity, volume)
        return Quantities(_ONE_UNIT, least or 1, most and max(most, least or 0))

    def _is_fractional(self, row: int) -> bool:
        quantity = self._lots.quantities.get(self._table.cells("items")[row], ONE)
        return quantity != int(quantity)

    def _count(self, row: int, part: str, number: Decimal | None) -> Quantity | None:
        if number is None:
            return None
        if number == (whole := int(number)) <= self._table.builder.limits.max_quantity:
            return whole
        return self._table.builder.quantity(number, f"the {part.replace('_', ' ')}", row, part)

    def _asked_units(self, row: int, bundle: Sequence[str]) -> tuple[Quantity, ...]:
        table, volumes = self._table, tuple(self._units.get(name, 1) for name in bundle)
        units = volumes if self._takes_all and not self._marked else _ONE_UNIT * len(bundle)
        if marks := self._marked.get(row):
            units = tuple(marks.get(name, 1) for name in bundle)
        elif (self._has_own_units or len(bundle) > 1) and (asked := self._quantity(row)) is not None:
            known = [self._lots.quantities.get(name) for name in bundle]
            if asked == sum(filter(None, known)) and None not in known:
                units = volumes
            elif len(bundle) == 1:
                units = (table.builder.quantity(asked, "the quantity", row, "quantity"),)
            elif asked in (1, len(bundle)) and self._has_own_units:
                units = _ONE_UNIT * len(bundle)
            elif None not in known or self._has_own_units:
                table.fault(
                    row,
                    "quantity",
                    f"one quantity cannot be shared out among {len(bundle)} items; give each item its own "
                    "row, all with the same bid id",
                )
        for name, count in zip(bundle, units, strict=True):
            if count > 1 and (name not in self._units or count > table.builder.limits.max_quantity):
                self._refuse_units(row, name, count)
        return units

    def _refuse_units(self, row: int, name: str, count: Quantity) -> None:
        table = self._table
        column = table.headers.index(name) if row in self._marked else table.parts.get("quantity")
        advice = _LIST_THEM
        if row not in self._marked:
            advice += (
                f"; or name {quoted(table.header('quantity'))} in the option `quantity_column` if it is the "
                "lot's quantity, or in the option `ignore_columns` to leave it out"
            )
        table.fault(
            row,
            column,
            f"the bid asks for '{count}' units of {quoted(name)}, but there is only one; {advice}",
        )

    def _measure(self, row: int, bundle: Sequence[str], units: Sequence[Quantity]) -> Decimal:
        """What a rate is multiplied by."""
        lots, role = self._lots, "size" if self._by_size else "quantity"
        known = lots.sizes if self._by_size else lots.quantities
        if all(name in known for name in bundle) or (self._marked and not self._by_size):
            # A lot that cannot be split is one unit, of its whole quantity.
            counts = [
                lots.quantities.get(name, ONE) if lots.units(name) == 1 else n
                for name, n in zip(bundle, units, strict=True)
            ]
            sizes = [known[name] if self._by_size else ONE for name in bundle]
            measure = sum((count * size for count, size in zip(counts, sizes, strict=True)), Decimal(0))
            stated = self._size(row) if self._by_size and not lots.quantities else None
            if stated not in (None, measure):
                self._table.fault(row, "size", f"the sizes of these lots add up to {format_amount(measure)}")
            return measure
        if (stated := (self._size if self._by_size else self._quantity)(row)) is None:
            name = next(name for name in bundle if name not in known)
            self._table.fault(
                row, role, f"the price is a rate, but {quoted(name)} has no {role}; give it one"
            )
        return stated or ONE

    def _check_shared_capacity(self, batch: Batch) -> None:
        """One number in all of a carrier's rows may be what it can carry in all."""
        table, header = self._table, self._table.header("capacity")
        header_words = set(words.words_in(header))
        if (
            self._options.capacity_column
            or not header_words.isdisjoint(words.SINGLE_ITEM)
            or not batch.bidders
        ):
            return
        cells, rows = table.cells("capacity"), defaultdict(list)
        for bidder, row in zip(batch.bidders, batch.places, strict=True):
            rows[bidder].append(row)
        several = [own for bidder, own in rows.items() if bidder and len(own) > 1]
        is_constant = all(len({cells[row] for row in own}) == 1 for own in several)
        if is_constant and any(self._capacity(own[0]) for own in several):
            message = (
                "each bidder has the same capacity in all its rows, so it may be a limit on each item or on "
                f"all items together; name {quoted(header)} in the option `capacity_column` if it is for "
                "each item, or rename the column 'Total capacity' if it is for all together"
            )
            raise refusal(message, table.locate_header(table.parts["capacity"]))

    def _with_tiers(self, batch: Batch) -> Batch:
        """A bidder's rates for one item from different minimums are volume tiers, of which one applies."""
        keys = list(zip(batch.bidders or (), map(tuple, batch.bundles), strict=True))
        leasts = defaultdict(set)
        for key, quantities in zip(keys, batch.quantities or (), strict=True):
            leasts[key].add(quantities.least)
        groups = [key[1][:1] if key[0] and len(leasts[key]) > 1 else () for key in keys]
        if any(groups):
            self._table.context.note(
                "A bidder's rates for one item were read as volume tiers, of which at most one can win."
            )
        return batch._replace(groups=groups)

    def _packages(self, batch: Batch) -> Batch:
        members = defaultdict(list)
        for at, name in enumerate(batch.ids or ()):
            members[name or at].append(at)
        firsts, sized = _some(batch, [rows[0] for rows in members.values()]), batch.quantities or ()
        bidders, groups = batch.bidders or (), batch.groups or ()
        for first, *others in members.values():
            for at in (at for at in others if bidders[at] not in ("", bidders[first])):
                self._table.fault(
                    batch.places[at],
                    "id",
                    "the rows under this id have two bidders; give each bid an id of its own, or name the "
                    "column in the option `ignore_columns`",
                )
        prices: Sequence[Any] = batch.prices
        return firsts._replace(
            bundles=[_joined(batch.bundles[at] for at in rows) for rows in members.values()],
            prices=[total(prices[at] for at in rows) for rows in members.values()],
            groups=[tuple(dict.fromkeys(_joined(groups[at] for at in rows))) for rows in members.values()],
            quantities=[
                sized[rows[0]]._replace(units=_joined(sized[at].units for at in rows))
                for rows in members.values()
            ],
        )


def _joined(parts: Iterable[Iterable[Any]]) -> tuple[Any, ...]:
    return tuple(chain.from_iterable(parts))


def _some(batch: Batch, positions: list[int]) -> Batch:
    return Batch._make(column and [column[at] for at in positions] for column in batch)
