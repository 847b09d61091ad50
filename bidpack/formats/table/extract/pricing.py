"""Giving bids their units, from totals, rates, capacities and minimum orders."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain
from typing import Any, NamedTuple

from bidpack.formats.batch import Batch, Quantities
from bidpack.formats.table.extract.lines import Lines
from bidpack.formats.table.extract.tiers import with_tiers
from bidpack.formats.table.lots import LIST_THE_LOTS, ONE, Lots
from bidpack.formats.table.plan import PriceMeaning
from bidpack.formats.table.values import values_of
from bidpack.model.errors import quoted
from bidpack.model.fitting import StatedOnes
from bidpack.model.money import ZERO, exactly, format_amount, total
from bidpack.model.quantity import Quantity

_ONE_UNIT = (1,)
_DISAGREEING = (
    "the rows of one bid differ in its charge or in a criterion; give each once, or the same in each row"
)


class _Line(NamedTuple):
    price: Decimal
    quantities: Quantities


class Pricing:
    def __init__(self, lines: Lines, meaning: PriceMeaning, lots: Lots) -> None:
        table = self._table = lines.table
        self._lines, self._lots, self._marked = lines, lots, lines.plan.marked_units
        self._is_per_unit, self._by_size, self._takes_all, _, self._has_own_units, _ = meaning
        self._is_one_contract = lines.options.joins_lines
        self._limits = [part for part in ("capacity", "min_order") if part in table.parts]
        self._quantity, self._size, self._capacity, self._min_order = (
            values_of(table, part) for part in ("quantity", "size", "capacity", "min_order")
        )
        self._units = {name: lots.units(name) for name in lots.quantities}
        self.is_plain = not (meaning.has_units or meaning.is_by_size)

    def of_rows(self, batch: Batch) -> Batch:
        """A batch with a bid a row, with its units. Under one id, rows of rates are one package."""
        batch = self._with_terms(batch, [[row] for row in batch.places] if self._has_terms else [])
        if self.is_plain:
            return batch
        ids = batch.ids or ()
        is_long = self._lines.plan.layout == "long"
        shared = {name for name, rows in Counter(filter(None, ids)).items() if rows > 1} if is_long else set()
        packed = [name in shared or self._is_one_contract for name in ids]
        with exactly():
            lines = list(map(self._line, batch.places, batch.bundles, batch.prices, packed))
        batch = batch._replace(
            prices=[line.price for line in lines], quantities=[line.quantities for line in lines]
        )
        has_tiers = "min_order" in self._limits or (self._limits and self._lines.options.bands)
        if has_tiers and "xor_groups" not in self._table.parts:
            batch = with_tiers(self._table, batch, self._units, is_purchase=self._lots.is_purchase)
        if 0 in (mosts := [quantities.most for quantities in batch.quantities or ()]):
            self._table.context.note("A price that holds for 0 units was read as no bid.")
            batch = _some(batch, [at for at, most in enumerate(mosts) if most])
        return self._packages(batch) if shared else batch

    def of_long_bids(self, batch: Batch, members: Iterable[list[int]]) -> Batch:
        """A batch of bids with one total price each, with the units that their rows give."""
        if self.is_plain and not self._has_terms:
            return batch
        members, bundles = list(members), self._lines.bundles
        batch = self._with_terms(batch, members)
        units = (
            chain.from_iterable(self._asked_units(row, bundles[row]) for row in rows) for rows in members
        )
        return (
            batch if self.is_plain else batch._replace(quantities=[Quantities(tuple(each)) for each in units])
        )

    @property
    def _has_terms(self) -> bool:
        return "charge" in self._table.parts or bool(self._lines.criteria)

    def _with_terms(self, batch: Batch, members: Sequence[list[int]]) -> Batch:
        """Each bid's charge and the values of its criteria, which any of its rows may give."""
        if not self._has_terms:
            return batch
        readers = {"": values_of(self._table, "charge", is_money=True), **self._lines.criteria}
        charges, values = [], []
        for rows in members:
            stated = {name: {read(row) for row in rows} - {None} for name, read in readers.items()}
            if any(len(own) > 1 for own in stated.values()):
                self._table.fault(rows[-1], None, _DISAGREEING)
            given = {name: min(filter(None, own), default=ZERO) for name, own in stated.items() if own}
            charges.append(given.pop("", ZERO))
            values.append(tuple(sorted(given.items())))
        return batch._replace(charges=charges, values=values)

    def _line(self, row: int, bundle: Sequence[str], price: Any, is_packed: bool) -> _Line:
        if not self._is_per_unit or row in self._lines.lump_rows:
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
        return rate if measure == 1 else self._table.builder.amount(rate * measure, row, "price", signed=True)

    def _is_whole_volume(self, row: int, name: str) -> bool:
        return not self._has_own_units or self._quantity(row) in (None, self._lots.quantities.get(name, ONE))

    def _range(self, row: int, volume: Quantity) -> Quantities:
        if not self._limits:
            return Quantities(_ONE_UNIT, 1, volume)
        capacity = self._count(row, "capacity", self._capacity(row))
        least = self._count(row, "min_order", self._min_order(row))
        if capacity and least and least > capacity:
            self._table.fault(row, "min_order", f"the minimum is {least}, above the capacity of {capacity}")
        most = volume if capacity is None else min(capacity, volume)
        most = most and max(most, least or 0)
        stated = StatedOnes(least == 1, most == 1) if not isinstance(volume, int) else None
        return Quantities(_ONE_UNIT, least or 1, most, stated)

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
        advice = LIST_THE_LOTS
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
        firsts = self._with_terms(firsts, [[batch.places[at] for at in rows] for rows in members.values()])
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
