"""What a price buys: one unit, an acre, or all of a lot. This needs the lots of all sheets."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from bidpack.formats.source import either, question, refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.answers import column_choices, column_keys, roles_choice, with_role
from bidpack.formats.table.detect import hints
from bidpack.formats.table.detect.award import AWARD_LABELS
from bidpack.formats.table.extract.lines import Lines
from bidpack.formats.table.lots import LIST_THE_LOTS, ONE, Lots
from bidpack.formats.table.plan import PriceMeaning
from bidpack.formats.table.price_basis import MEASURES, WEIGHTS, unit_key, units_named
from bidpack.formats.table.values import values_of
from bidpack.model.errors import Choice, InputError, quoted

_BASIS_LABELS = {"per_unit": "A price is for one unit", "total": "A price is for the whole quantity"}
_AS_TOTALS = either("price_is", {"total": "A price is for the whole bid"})


class PriceDetector:
    """`is_award_open`: whether it will be asked if the lines are one contract."""

    def __init__(self, lines: Lines, lots: Lots, *, is_award_open: bool) -> None:
        self._lines, self._table, self._plan, self._lots = lines, lines.table, lines.plan, lots
        self._options, self._is_award_open = lines.options, is_award_open
        self._header = quoted(self._table.header("price"))
        self._limits = [part for part in ("capacity", "min_order") if part in self._table.parts]
        self._has_volumes = any(quantity != 1 for quantity in lots.quantities.values())
        self._has_own_units = self._are_units_the_bids()

    def meaning(self) -> PriceMeaning:
        table, marked, lots = self._table, self._plan.marked_units, self._lots
        has_units = bool(self._has_volumes or self._has_own_units or marked or self._limits)
        if self._limits and not (lots.quantities or self._has_own_units or marked or lots.sizes):
            message = (
                f"{quoted(table.header(self._limits[0]))} limits the units of a bid, but nothing says how "
                f"many are {'needed' if lots.is_purchase else 'for sale'}; add a column of quantities, or "
                f"{LIST_THE_LOTS}"
            )
            if self._plan.basis.kind == "per_unit":
                raise refusal(message, table.locate_header(table.parts[self._limits[0]]))
            raise self._doubt(
                f"{message}, or name the column in the option `ignore_columns`", self._without_limits()
            )
        is_per_unit = (self._plan.basis.kind or self._unsaid_basis(has_units)) == "per_unit"
        is_by_size = is_per_unit and self._check_rate()
        takes_all = is_per_unit or not self._has_volumes or self._total_is_for_all()
        if self._limits and not is_per_unit:
            raise self._doubt(
                f"{quoted(table.header(self._limits[0]))} is a limit on quantity, which needs unit prices, "
                "but the prices are totals; set the option `price_is` to 'per_unit', or name the column in "
                "the option `ignore_columns`",
                [*either("price_is", {"per_unit": _BASIS_LABELS["per_unit"]}), *self._without_limits()],
            )
        is_stock = not (lots.is_purchase or is_per_unit or self._has_own_units or marked)
        keeps_whole = is_stock and self._has_volumes and self._options.bid_units == "all"
        if is_per_unit:
            self._check_rates(has_units=has_units or is_by_size)
        return PriceMeaning(
            is_per_unit,
            is_by_size,
            takes_all,
            has_units and not keeps_whole,
            self._has_own_units,
            keeps_whole,
        )

    def _doubt(self, message: str, choices: Sequence[Choice]) -> InputError:
        return question(message, self._table.locate_header(self._table.parts["price"]), choices)

    def _answers(self, part: str, roles: Sequence[str]) -> list[Choice]:
        columns = self._plan.having(part)
        return column_choices(self._lines.source, columns, roles) if columns else []

    def _without_limits(self) -> list[Choice]:
        columns = [column for part in (*self._limits, "band") for column in self._plan.having(part)]
        keys = column_keys(self._lines.source, columns)
        return [Choice("Leave the limits on quantity out", {"column_roles": with_role(keys, "ignore")})]

    def _are_units_the_bids(self) -> bool:
        """In a sale, what a bid asks for does not tell how much there is."""
        table, lines = self._table, self._lines
        if "quantity" not in table.parts or self._plan.counts_lots:
            return False
        if self._lots.quantities:
            return True
        cells = table.cells("quantity")
        for row in lines.rows:
            if cells[row] not in ("", "1", str(len(lines.bundles[row]))):
                message = (
                    f"the bid asks for {quoted(cells[row])} units, but there is only one of each item; "
                    f"{LIST_THE_LOTS}, or name {quoted(table.header('quantity'))} in the option "
                    "`quantity_column` if it is the lot's quantity, or in the option `ignore_columns` to "
                    "leave it out"
                )
                choices = self._answers("quantity", ["quantity", "ignore"])
                choices[0] = choices[0]._replace(label="It is the lot's quantity")
                is_the_lots = len({(*lines.bundles[r], cells[r]) for r in lines.rows}) == len(
                    {tuple(lines.bundles[r]) for r in lines.rows}
                )
                raise question(message, table.locate(row, "quantity"), choices[not is_the_lots :])
        return False

    def _unsaid_basis(self, has_units: bool) -> str:
        table, plan, lots = self._table, self._plan, self._lots
        has_column = "quantity" in table.parts or "stock" in table.parts or self._limits
        if not has_units or plan.marked_units or not (lots.is_purchase or has_column):
            return "total"
        if plan.grid == "bid_tab" and lots.is_purchase:
            if "unit" not in table.parts:
                message = (
                    "The prices were read as unit prices, as in most bid tabs. If they are totals, set "
                    "the option `price_is` to 'total'."
                )
                table.context.warn("price_unit", message)
            return "per_unit"
        if plan.rows_having("quantity") and (self._limits or "total_capacity" in table.parts):
            return "per_unit"
        choices = either("price_is", _BASIS_LABELS)[: 1 if self._limits else 2]
        if self._is_award_open:
            choices = [
                Choice(f"{basis.label}. {label}", basis.options | {"award": award})
                for basis in choices
                for award, label in AWARD_LABELS.items()
            ]
        raise self._doubt(
            f"there are quantities, so {self._header} may be the price of one unit or of the whole quantity; "
            "set the option `price_is` to 'per_unit' or 'total'",
            choices,
        )

    def _check_rate(self) -> bool:
        """Refuse a rate with nothing to multiply it by. Returns whether that is the lots' size."""
        table, lots, unit, header = self._table, self._lots, self._plan.basis.unit, self._header
        key, has_counts = (
            unit_key(unit),
            bool(lots.quantities or self._has_own_units or self._plan.marked_units),
        )
        by_size = bool(lots.sizes or "size" in table.parts) and (key in MEASURES or not has_counts)
        if not (has_counts or by_size):
            if unit or self._options.price_is:
                raise self._doubt(
                    f"{header} is a unit price, but no column says how many units there are; name the column "
                    f"of quantities with the option `quantity_column`, or {LIST_THE_LOTS}, or set the option "
                    "`price_is` to 'total'",
                    [*self._columns_of_units(), *_AS_TOTALS],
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
        is_other_unit |= key in MEASURES and not by_size and key not in named and "unit" not in table.parts
        if (is_other_unit or unit[:1].isdigit()) and not self._options.price_is:
            raise self._doubt(
                f"{header} and {quoted(counted)} seem to be in different units; convert one, or set the "
                "option `price_is` to 'per_unit' to multiply them without converting",
                either("price_is", {"per_unit": "They are in the same unit"}),
            )
        return by_size

    def _columns_of_units(self) -> list[Choice]:
        source = self._lines.source
        unused = [c for c in self._plan.having("ignore") if c not in source.asked and source.holds_amounts(c)]
        return [
            roles_choice(f"{quoted(source.label(c))} counts them", source, {c: "quantity"})
            for c in unused[:6]
        ]

    def _total_is_for_all(self) -> bool:
        """Whether a total price is for all of a lot's units or for one, in a row that gives no number."""
        lots, is_listed = self._lots, self._lots.lists_quantities and not self._lots.is_purchase
        if self._options.bid_units:
            return self._options.bid_units == "all"
        if self._plan.marked_units or (is_listed and self._has_own_units):
            return False
        if not is_listed:
            return True
        if not lots.is_stock:
            raise self._doubt(
                "some lots have several units, and the bids do not say whether they are for one unit or for "
                "the whole lot; set the option `bid_units` to 'one' or 'all'",
                either("bid_units", {"all": "A bid is for the whole lot", "one": "A bid is for one unit"}),
            )
        self._table.context.warn_once(
            "bid_units",
            "Each bid was read as being for one unit of each of its items. If the bids are for all the "
            "units, set the option `bid_units` to 'all'.",
        )
        return False

    def _check_rates(self, *, has_units: bool) -> None:
        lines, table = self._lines, self._table
        rows = [row for row in lines.rows if row not in lines.declined]
        if not has_units:
            # With no quantities, a price a unit is that of the item. That of a bundle is in doubt.
            is_long = self._plan.layout == "long"
            if table.name("price") != "rate" and (
                is_long or any(len(lines.bundles[row]) > 1 for row in rows)
            ):
                message = f"some bids have several items and no quantity; {LIST_THE_LOTS}, or set the option"
                raise self._doubt(f"{message} `price_is` to 'total'", _AS_TOTALS)
            return
        if self._has_own_units and not table.is_asked("quantity") and not self._plan.marked_units:
            self._check_own_units(rows)
        if self._limits:
            self._check_shared_capacity(rows)
            self._check_bands(rows)

    def _check_own_units(self, rows: list[int]) -> None:
        table, bundles, asked = self._table, self._lines.bundles, values_of(self._table, "quantity")
        ids = table.cells("id")
        packed = {ids[a] for a, b in pairwise(sorted(rows, key=ids.__getitem__)) if ids[a] == ids[b]} - {""}
        for row in rows:
            is_alone = len(bundles[row]) == 1 and not (self._plan.layout == "long" and ids[row] in packed)
            if is_alone and asked(row) not in (None, self._lots.quantities.get(bundles[row][0], ONE)):
                message = (
                    "the bid may be for exactly this many units, or for any number up to it; name "
                    f"{quoted(table.header('quantity'))} in the option `quantity_column` if it is the exact "
                    "number, or in the option `capacity_column` if it is the most"
                )
                exact, most = self._answers("quantity", ["quantity", "capacity"])
                choices = [
                    exact._replace(label="Exactly this many"),
                    most._replace(label="Any number up to it"),
                ]
                raise question(
                    message, table.locate(row, "quantity"), choices[: 2 - ("capacity" in table.parts)]
                )

    def _check_shared_capacity(self, rows: list[int]) -> None:
        """One number in all of a carrier's rows may be what it can carry in all."""
        table, header = self._table, self._table.header("capacity")
        is_said = not set(words.words_in(header)).isdisjoint(words.SINGLE_ITEM)
        if not self._plan.having("capacity") or self._plan.having("capacity")[0] in table.asked or is_said:
            return
        cells, bidders, own = table.cells("capacity"), table.cells("bidder"), defaultdict(list)
        for row in rows:
            own[bidders[row]].append(cells[row])
        several = [stated for bidder, stated in own.items() if bidder and len(stated) > 1]
        is_limited = any(
            stated[0].strip("0") and stated[0].casefold() not in words.NOT_GIVEN for stated in several
        )
        if is_limited and all(len(set(stated)) == 1 for stated in several):
            message = (
                "each bidder has the same capacity in all its rows, so it may be a limit on each item or on "
                f"all items together; name {quoted(header)} in the option `capacity_column` if it is for "
                "each item, or rename the column 'Total capacity' if it is for all together"
            )
            choices = self._answers("capacity", ["total_capacity", "capacity"])
            raise question(message, table.locate_header(table.parts["capacity"]), choices)

    def _check_bands(self, rows: list[int]) -> None:
        """Rates from different minimums are for all the units won, unless anything suggests otherwise."""
        lines, table = self._lines, self._table
        if self._options.bands or "xor_groups" in table.parts:
            return
        bidders, own = table.cells("bidder"), defaultdict(list)
        for row in rows:
            own[bidders[row], *lines.bundles[row]].append(row)
        pairs = [pair for key, same in own.items() if len(key) == 2 for pair in pairwise(same)]
        limit = "min_order" if "min_order" in table.parts else "capacity"
        pairs = [(a, b) for a, b in pairs if table.cells(limit)[a] != table.cells(limit)[b]]
        if limit == "capacity" and pairs:
            # On their own, two rates make sense only if the further units are on worse terms.
            most, prices = (table.figures(table.parts[part]) for part in ("capacity", "price"))
            sign = -1 if self._lots.is_purchase else 1
            pairs = [
                (a, b)
                for a, b in pairs
                if bidders[a]
                and sign * ((prices[b] or 0) - (prices[a] or 0)) > 0
                and (most[b] is None or (most[b] or 0) > (most[a] or 0))
            ]
        unused = [
            c
            for c, role in self._plan.columns.items()
            if role in ("ignore", "description") and c not in table.asked
        ]
        headers = [table.header(part) for part in (*self._limits, "price")]
        titles = [cell for cells in table.titles for cell in cells]
        is_open = limit == "capacity" or "band" in table.parts or table.is_asked("min_order")
        is_open = is_open or any(hints.has(hints.BANDS, text) for text in (*headers, *titles))
        for first, second in pairs:
            cells = [(table.columns[column][first], table.columns[column][second]) for column in unused]
            if is_open or any(a != b or hints.has(hints.BANDS, a) for a, b in cells):
                message = (
                    f"this rate and the one at {table.locate(first)} are for different quantities of one "
                    "lot, so each may be for all the units won or only for those in its band; set the option "
                    "`bands` to 'all_units' or 'incremental'"
                )
                labels = {
                    "all_units": "The rate of the band that is reached is for all the units",
                    "incremental": "Each rate is only for the units in its own band",
                }
                raise question(message, table.locate(second, "price"), either("bands", labels))
