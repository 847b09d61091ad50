"""Reading bidpack's own bid sheet. Its columns are known, so nothing is guessed."""

from collections import defaultdict
from decimal import Decimal
from typing import Any, NamedTuple

from bidpack.formats import bid_sheet_layout as layout
from bidpack.formats.context import Context
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.detect.columns import holds_numbers
from bidpack.formats.table.formatting import check_formatting
from bidpack.formats.table.header import MAX_TITLE_ROWS
from bidpack.formats.table.roles import COLUMN_OPTIONS
from bidpack.formats.table.sheet import Sheet
from bidpack.formats.table.table import Heading, Table
from bidpack.formats.table.values import amounts_of, percent_in, values_of
from bidpack.formats.table.vocabulary import folded
from bidpack.model.builder import AuctionBuilder
from bidpack.model.errors import quoted, suggestion
from bidpack.model.money import ZERO, exactly, total
from bidpack.model.names import clean_text
from bidpack.model.price_breaks import PriceBreaks
from bidpack.model.quantity import Quantity, as_quantity, quantity_in_json

_MONEY = ("fixed_charge", "reserve")
_COUNTS = ("quantity", "step", "min_quantity", "max_quantity")


class _Row(NamedTuple):
    """One that has a price."""

    at: int
    bidder: str
    lot: str
    bid_id: str
    price: Decimal
    numbers: dict[str, Decimal | None]
    """By the part of the table."""
    values: dict[str, Decimal]
    is_band: bool


def read_bid_sheet(sheets: list[Sheet], context: Context) -> AuctionBuilder | None:
    """None if these are not such a sheet, or if the options ask for another reading."""
    options = context.options
    if (
        options.layout
        or options.column_roles
        or options.row_roles
        or options.joins_lines
        or options.price_is == "total"
        or any(getattr(options, o) for o in COLUMN_OPTIONS.values())
    ):
        return None
    headers = (
        (sheet, at) for sheet in sheets for at, row in enumerate(sheet.rows[:MAX_TITLE_ROWS]) if _parts(row)
    )
    found = [(sheet, at) for sheet, at in headers if options.sheet in (None, sheet.name)]
    if len(found) != 1:
        return None
    reader = _BidsReader(Table(found[0][0], Heading.at(*found[0]), context))
    builder = reader.read()
    for sheet in sheets:
        if sheet.rows and tuple(sheet.rows[0][:3]) == layout.TERMS_HEADERS:
            _read_terms(Table(sheet, Heading.at(sheet, 0), context), reader.bidders, builder)
    builder.raise_faults()
    return builder


def _parts(header: list[str]) -> dict[str, int] | None:
    """By position, since a detail or a criterion may be called like any other column."""
    run = [layout.LEAST, layout.MOST, layout.BID_ID]
    price = next((at for at in range(3, len(header)) if header[at + 1 : at + 4] == run), None)
    if header[:2] != [layout.BIDDER, layout.LOT] or price is None or layout.TOTAL not in header[price:]:
        return None
    parts = {"bidder": 0, "items": 1, "price": price, "min_quantity": price + 1, "max_quantity": price + 2}
    parts |= {"id": price + 3, "total": len(header) - 1 - header[::-1].index(layout.TOTAL)}
    column = price - 1
    for part, heading in (("step", layout.STEP), ("unit", layout.UNIT), ("quantity", layout.QUANTITY)):
        if header[column] == heading:
            parts[part], column = column, column - 1
    if header[price + 4 : price + 6] == [layout.CHARGE, layout.APPLIES_TO]:
        parts |= {"fixed_charge": price + 4, "bands": price + 5}
    if header[parts["total"] + 1 :][:1] == [layout.RESERVE]:
        parts["reserve"] = parts["total"] + 1
    return parts if "quantity" in parts and header[price].startswith(layout.PRICE) else None


class _BidsReader:
    def __init__(self, table: Table) -> None:
        self._table, self._builder, self._context = table, table.builder, table.context
        table.parts |= _parts(table.headers) or {}
        first = table.parts.get("bands", table.parts["id"]) + 1
        self._criteria = {str(table.headers[at]): at for at in range(first, table.parts["total"])}
        self.bidders = set(table.texts("bidder", range(len(table.rows)))) - {""}
        known = table.context.open_terms
        self._lots = {clean_text(lot.id): lot for lot in known.items} if known else {}

    def read(self) -> AuctionBuilder:
        table, builder = self._table, self._builder
        self._describe_reading()
        self._account_for_added_columns()
        builder.direction = "buy" if "bands" in table.parts else "sell"
        for name, column in self._criteria.items():
            table.parts[f"value of {name}"] = column
            builder.add_criterion(0, {"name": name, "from": "bidder"})

        rows = self._priced_rows()
        packages, rates = defaultdict(list), defaultdict(list)
        for row in rows:
            if row.bid_id and not row.is_band:
                packages[row.bidder, row.bid_id].append(row)
        packed = {row.at: members for members in packages.values() if len(members) > 1 for row in members}
        for row in rows:
            if row.at not in packed:
                rates[row.bidder, row.lot].append(row)
        for row in rows:
            if row.at not in packed:
                self._add_rate(row, rates[row.bidder, row.lot])
            elif packed[row.at][0] is row:
                self._add_package(packed[row.at])
        return builder

    def _describe_reading(self) -> None:
        table, reading = self._table, self._context.reading
        reading.sheet, reading.layout, reading.price_is = table.sheet.name, "list", "per_unit"
        reading.is_bid_sheet = True
        reading.columns = {
            part: table.header(part) for part in ("bidder", "items", "quantity", "price", "id")
        }

    def _account_for_added_columns(self) -> None:
        table = self._table
        ignored = set(map(folded, (self._context.options.ignore_columns or "").split(",")))
        self._criteria = {name: at for name, at in self._criteria.items() if folded(name) not in ignored}
        for column in range(table.parts.get("reserve", table.parts["total"]) + 1, len(table.columns)):
            label = table.label(column)
            self._context.reading.ignored_columns.append(label)
            if folded(label) not in ignored and holds_numbers(table, column):
                cause = f"column {quoted(label)} is no part of the bid sheet, and its numbers would be lost"
                remedy = "move them to the sheet's own columns, or name it in the option `ignore_columns`"
                self._builder.fault(table.locate_header(column), f"{cause}; {remedy}")

    def _priced_rows(self) -> list[_Row]:
        table, cells = self._table, self._table.cells("price")
        priced = [at for at, cell in enumerate(cells) if cell.casefold() not in words.NO_BID]
        for at in range(len(cells)):
            if not cells[at] and any(
                table.cells(part)[at] for part in ("min_quantity", "max_quantity", "fixed_charge")
            ):
                table.fault(at, "price", "the row has terms but no unit price; give it one, or clear the row")
        check_formatting(table, priced, set(range(len(table.columns))) - set(table.parts.values()))

        prices = amounts_of(table, "price")
        numbers = {part: values_of(table, part, is_money=part in _MONEY) for part in (*_MONEY, *_COUNTS)}
        values = {name: values_of(table, f"value of {name}") for name in self._criteria}
        rows = []
        for at, bidder, lot, bid_id in zip(
            priced, *(table.texts(part, priced) for part in ("bidder", "items", "id")), strict=True
        ):
            try:
                price = prices.value(at)
            except ValueError as error:
                table.fault(at, "price", f"the price {error}")
                continue
            stated = {name: value for name, read in values.items() if (value := read(at)) is not None}
            row_numbers = {part: read(at) for part, read in numbers.items()}
            # A row that was added below the others may lack the name, and is still that bidder's.
            bidder = bidder or (min(self.bidders) if len(self.bidders) == 1 else "")
            rows.append(
                _Row(at, bidder, self._lot(at, lot), bid_id, price, row_numbers, stated, self._is_band(at))
            )
        return rows

    def _lot(self, at: int, name: str) -> str:
        known = self._context.open_terms
        if known and not known.takes_other_items and name not in self._lots:
            hint = suggestion(name, self._lots) or "; download the bid sheet again"
            self._table.fault(at, "items", f"item {quoted(name)} is not among the lots that are listed{hint}")
        return name

    def _is_band(self, at: int) -> bool:
        cell = self._table.cells("bands")[at]
        if folded(cell) not in ("", folded(layout.ALL_UNITS), folded(layout.FURTHER_UNITS)):
            choices = f"{layout.ALL_UNITS!r} or {layout.FURTHER_UNITS!r}"
            self._table.fault(at, "bands", f"must be {choices}, not {quoted(cell)}")
        return folded(cell) == folded(layout.FURTHER_UNITS)

    def _quantity(self, row: _Row) -> Quantity:
        """Of a rate's whole lot."""
        stated, lot = row.numbers["quantity"], self._lots.get(row.lot)
        if lot and stated not in (None, lot.quantity):
            cause = f"the lot {quoted(row.lot)} has the quantity {quantity_in_json(lot.quantity)}"
            self._table.fault(
                row.at, "quantity", f"{cause}; put that back, and use {layout.MOST!r} to offer less"
            )
        if lot:
            return lot.quantity
        self._builder.describe_item(row.at, row.lot, row.numbers["reserve"], stated, step=row.numbers["step"])
        return as_quantity(stated or 1)

    def _add_rate(self, row: _Row, on_its_lot: list[_Row]) -> None:
        """A bidder's rows for one lot from different minimums are price breaks, of which one applies."""
        bands, plain = (
            [one for one in on_its_lot if one.is_band],
            [one for one in on_its_lot if not one.is_band],
        )
        if row.is_band:
            if len(plain) != 1:
                cause = (
                    "a price for further units needs one other row for this lot, with the price of the first"
                )
                self._table.fault(row.at, "bands", cause)
            return
        quantity, breaks = self._quantity(row), self._bands(row, bands)
        capacities = [one.numbers["max_quantity"] for one in (row, *bands)]
        if breaks:
            # A capacity that only says where the next band begins is no limit on the whole.
            capacities = [most for most in capacities if most and most > max(breaks.prices)[0]]
        least, most = (
            row.numbers["min_quantity"],
            next((n for n in capacities[::-1] if n is not None), quantity),
        )
        if not most:
            self._context.note("A capacity of 0 was read as no bid.")
            return
        if most > quantity:
            most = max(quantity, least or 0)
        groups = [row.lot] if len({one.numbers["min_quantity"] for one in plain}) > 1 else []
        self._builder.add_bid(
            row.at, [row.lot], row.price, row.bid_id or None, row.bidder or None, groups, least, most
        )
        self._builder.add_offer_terms(row.at, row.numbers["fixed_charge"], row.values, breaks)

    def _bands(self, first: _Row, bands: list[_Row]) -> PriceBreaks | None:
        prices = []
        for band in bands:
            if not (start := band.numbers["min_quantity"]):
                self._table.fault(
                    band.at, "min_quantity", "give the number of units above which this price holds"
                )
                continue
            self._check_agreement(first, band, "a lot's bands share one")
            prices.append((as_quantity(start), band.price))
        return PriceBreaks("bands", prices) if prices else None

    def _add_package(self, rows: list[_Row]) -> None:
        first, units = rows[0], dict[Any, object]()
        for row in rows:
            lot, stated = self._lots.get(row.lot), row.numbers["quantity"]
            if row.lot in units:
                cause = f"rows with one bid id are a package, which has {quoted(row.lot)} already"
                self._table.fault(row.at, "id", f"{cause}; clear the id if this is a price break")
            units[row.lot] = stated if stated is not None else lot.quantity if lot else 1
            for part in ("min_quantity", "max_quantity"):
                if row.numbers[part] not in (None, units[row.lot]):
                    cause = (
                        "a package is won whole, so it can have no capacity or minimum; leave the cell empty"
                    )
                    self._table.fault(row.at, part, cause)
            self._check_agreement(first, row, "a package has one, on its first row")
        with exactly():
            price = total(row.price * Decimal(str(units[row.lot])) for row in rows)
        self._builder.add_bid(first.at, units, price, first.bid_id, first.bidder or None)
        self._builder.add_offer_terms(first.at, first.numbers["fixed_charge"], first.values)

    def _check_agreement(self, first: _Row, row: _Row, why: str) -> None:
        """A further row of one bid may repeat its charge and its values, or leave them empty."""
        parts = [f"value of {name}" for name, value in row.values.items() if value != first.values.get(name)]
        if row.numbers["fixed_charge"] not in (None, first.numbers["fixed_charge"] or ZERO):
            parts.append("fixed_charge")
        for part in parts:
            cause = f"this differs from {self._table.locate(first.at, part)}, but {why}"
            self._table.fault(row.at, part, f"{cause}; make the two agree")


def _read_terms(table: Table, bidders: set[str], builder: AuctionBuilder) -> None:
    table.parts |= {"term": 0, "amount": 1, "percent": 2}
    filled = [at for at, row in enumerate(table.rows) if any(row[1:3]) and row[0] != layout.SUM_ROW]
    check_formatting(table, filled, ())
    amounts, entry = values_of(table, "amount", is_money=True), dict[str, Any]()
    for at in filled:
        term, amount = table.cells("term")[at], amounts(at)
        key = {layout.CAPACITY_TERM: "capacity", layout.CHARGE_TERM: "fixed_charge"}.get(term)
        if term == layout.DISCOUNT_TERM:
            percent = percent_in(table, at, "percent")
            if amount is None or percent is None:
                table.fault(
                    at,
                    None,
                    "a discount needs the spend from which it holds, which may be 0, and a percentage",
                )
            else:
                entry.setdefault("discounts", []).append({"min_spend": amount, "percent": percent})
        elif key and key not in entry and not table.cells("percent")[at]:
            entry[key] = amount
        else:
            table.fault(at, None, "this is no term of the bid sheet, or it is given twice; clear the row")
    if entry and len(bidders) != 1:
        cause = (
            f"terms are those of one bidder; give its name in every row of the sheet {layout.BIDS_SHEET!r}"
        )
        table.fault(filled[0], None, cause)
    elif entry:
        table.builder.add_bidder(filled[0], entry | {"id": min(bidders)})
    builder.absorb(table.builder)
