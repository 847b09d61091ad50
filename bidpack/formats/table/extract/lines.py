"""Following a plan: any layout becomes a list with one price in each row."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import compress, count, islice
from operator import not_

from bidpack.formats.source import refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import Amounts, is_amount, is_zero
from bidpack.formats.table.answers import criterion_name
from bidpack.formats.table.currency import currency_in
from bidpack.formats.table.plan import Bundles, Plan
from bidpack.formats.table.roles import CROSS_ROLES
from bidpack.formats.table.sheet import Number
from bidpack.formats.table.table import Table
from bidpack.formats.table.values import Values, amounts_of, values_of
from bidpack.model.errors import quoted
from bidpack.model.money import ZERO, format_amount, total

MAX_SHOWN_PLACES = 3

_Cell = tuple[int, int]
"""A row and a column of a grid."""


class Lines:
    """The priced rows of a sheet. `table` has a column for each role that the plan gives."""

    def __init__(self, source: Table, plan: Plan, label: str) -> None:
        """`label` tells the sheet from the others that are read with it."""
        self.source, self.plan, self.label, self.options = source, plan, label, source.context.options
        self._keeps_zeros = self.options.joins_lines or self.options.zero_prices == "accept"
        self._fills_blanks = self.options.joins_lines and self.options.blank_prices == "included"
        self.schedule = ""
        # The columns of each role that several can have.
        self._shared: dict[str, list[int]] = {}
        self.gaps: list[str] = []
        """Where a grid has its first cells without a bid."""
        self.gap_count = 0
        self.dropped_zero: str | None = None
        """Where a grid has its first 0, if that was read as no bid."""
        self.unpriced: list[int] = []
        """The rows that turned out to be no bid."""
        self._unbid: set[_Cell] = set()
        if plan.grid:
            self._unpivot()
        else:
            self._list()
        self.lump_rows: set[int] = set()
        """Those that have an extension but no unit price, so that their price is for the whole line."""
        self._sum_parts()
        self._fill_from_extensions()
        self.prices = amounts_of(self.table, "price")
        self.declined = self._declined_rows()
        self._add_bands()
        self.criteria = {
            criterion_name(self.table, c): self._values(c, signed=True) for c in self._shared["criterion"]
        }

    @cached_property
    def _sections(self) -> dict[int, str]:
        return {self.source.numbers[row]: name for row, name in self.plan.sections.items()}

    def section_of(self, row: int) -> str:
        """Among several tabs, each is a section too."""
        return self._sections.get(self.table.numbers[row]) or self.schedule

    def locate_bidder(self, name: str) -> str | None:
        cells = self.table.cells("bidder")
        return self.table.locate(cells.index(name), "bidder") if name in cells else None

    def _list(self) -> None:
        source, plan = self.source, self.plan
        table = self.table = source.with_parts(plan.parts)
        self.rows: list[int] = list(plan.lines)
        self.bundles: Bundles = plan.bundles
        self._shared = {
            role: plan.having(role) for role in ("price_part", "charge", "bidder_charge", "criterion")
        }
        if plan.bidder is not None:
            table.add_column("bidder", "Bidder", [plan.bidder] * len(table.rows))
        elif "bidder" in plan.parts and "\n" in "".join(table.cells("bidder")):
            table.columns[plan.parts["bidder"]] = list(map(words.one_line, table.cells("bidder")))
        bidders, charges = table.cells("bidder"), dict[str, dict[str, int]]()
        for row in plan.rows_having("bidder_charge"):
            if charges.setdefault("".join(plan.bundles[row]), {}).setdefault(bidders[row], row) != row:
                table.fault(
                    row, "price", "this bidder has this charge twice; keep one row, with the whole charge"
                )
        for name, rows in charges.items():
            origins = [rows.get(bidder) for bidder in bidders]
            self._add_from(
                name, "bidder_charge", [None if r is None else (r, plan.parts["price"]) for r in origins]
            )

    def _unpivot(self) -> None:
        source, plan, is_tab = self.source, self.plan, self.plan.grid == "bid_tab"
        own: dict[tuple[str, str], list[int]] = {}
        for column, role in plan.columns.items():
            if column in plan.owners and role != "ignore" and (is_tab or role == "offers"):
                own.setdefault((plan.owners[column].name, role), []).append(column)
        offers = plan.having("offers")
        names = {column: plan.owners[column].name for column in offers}
        cells = self._offered(
            {c: own.get((names[c], "price_part"), []) + own.get((names[c], "extension"), []) for c in offers}
        )
        rows, columns = [row for row, _ in cells], [column for _, column in cells]
        grouped = {column for columns in own.values() for column in columns}
        parts = {role: column for role, column in plan.parts.items() if column not in grouped}
        table = self.table = source.with_parts(parts, rows, leave_out=grouped)
        self.rows = list(range(len(cells)))
        self.bundles = list(map(plan.bundles.__getitem__, rows if is_tab else columns))
        self._shared = {
            role: [column for column in plan.having(role) if column not in grouped]
            for role in ("price_part", "charge", "bidder_charge", "criterion")
        }
        numbers = table.numbers
        table.add_column(
            "bidder" if is_tab else "items",
            "Bidder" if is_tab else "Items",
            list(map(names.__getitem__, columns)),
            lambda row: (numbers[row], columns[row]),
        )
        if not is_tab:
            table.columns[parts["bidder"]] = list(map(words.one_line, table.cells("bidder")))
        self._add_from(plan.price_header, "price", cells)
        currencies = {c: currency_in(plan.owners[c].heading) or "" for c in offers}
        if any(currencies.values()):
            header = source.header_number
            named = list(map(currencies.__getitem__, columns))
            table.add_column("currency", "Currency", named, lambda row: (header, columns[row]))
        # A bidder's further columns, such as its extensions, each become one.
        for role, heading in dict.fromkeys(
            (plan.columns[c], plan.owners[c].heading) for c in sorted(grouped)
        ):
            if role != "offers":
                is_shared = role in self._shared
                beside = {
                    name: column
                    for (name, its_role), its_columns in own.items()
                    for column in its_columns
                    if its_role == role and (plan.owners[column].heading == heading or not is_shared)
                }
                self._add_from(
                    heading, role, [(r, beside[names[c]]) if names[c] in beside else None for r, c in cells]
                )
        extensions = {c: own.get((names[c], "extension"), [c])[0] for c in offers}
        for role in CROSS_ROLES[plan.grid]:
            for row in plan.rows_having(role):
                if role == "bidder_charge" and not source.is_for_one(row):
                    source_cell = source.locate(row, "quantity")
                    raise refusal(
                        "a charge is paid once; leave its quantity blank, or make it 1", source_cell
                    )
                filled = {c: c if source.columns[c][row] else extensions[c] for c in offers}
                self._add_from(source.row_label(row), role, [(row, filled[column]) for column in columns])

    def _offered(self, further: dict[int, list[int]]) -> list[_Cell]:
        """The cells that hold a bid. A lot that nobody bids on keeps one empty cell, and so stays a lot."""
        source, rows, wanted = self.source, self.plan.lines, set(self.plan.lines)
        made: set[_Cell] = set()
        for column, others in further.items():
            for own in (column, *others):
                values = source.columns[own]
                unusual = {cell for cell in set(values) if not "0" < cell[:1] <= "9"}
                zeros = {cell for cell in unusual if is_zero(cell) or cell.casefold() in words.INCLUDED}
                none = {
                    cell for cell in unusual if words.is_no_bid(cell) and (cell or not self._fills_blanks)
                }
                if own != column:
                    none = {cell for cell in unusual if not is_amount(cell)} | zeros
                elif zeros and not self._keeps_zeros:
                    none |= zeros
                    first = next((row for row in rows if values[row] in zeros), None)
                    self.dropped_zero = self.dropped_zero or (
                        None if first is None else source.locate(first, own)
                    )
                has_bid = compress(count(), map(not_, map(none.__contains__, values)))
                made.update((row, column) for row in has_bid if row in wanted)
        gaps = ((row, column) for row in rows for column in further if (row, column) not in made)
        self.gaps = [source.locate(*gap) for gap in islice(gaps, MAX_SHOWN_PLACES)]
        self.gap_count = len(rows) * len(further) - len(made)
        if self.plan.grid == "bid_tab":
            self._unbid = {(row, min(further)) for row in wanted.difference(row for row, _ in made)}
        return sorted(made | self._unbid)

    def _add_from(self, header: str, role: str, cells: Sequence[_Cell | None]) -> None:
        """A column whose cells stand here and there in the sheet."""
        columns, numbers, own = self.source.columns, self.source.numbers, self.table.numbers
        texts = [columns[cell[1]][cell[0]] if cell else "" for cell in cells]
        if role == "price" and self._unbid:
            texts = ["" if cell in self._unbid else text for cell, text in zip(cells, texts, strict=True)]

        def origin(row: int) -> tuple[int, int | None]:
            return (numbers[cell[0]], cell[1]) if (cell := cells[row]) else (own[row], None)

        column = self.table.add_column(role, header, texts, origin)
        self._shared.get(role, []).append(column)

    def _values(self, column: int, *, is_money: bool = False, signed: bool = False) -> Values:
        part = next(role for role, columns in self._shared.items() if column in columns)
        self.table.parts[part] = column
        return values_of(self.table, part, is_money=is_money, signed=signed)

    def _replace(self, role: str, amount_in: Callable[[int], Decimal | None], rows: Iterable[int]) -> None:
        """Give a role to amounts that were worked out. Its other rows stay as they are."""
        table, old = self.table, self.table.parts[role]
        amounts, cells = amounts_of(table, role), list(table.columns[old])
        rates = dict(amounts.rates)
        for row in rows:
            if (amount := amount_in(row)) is not None:
                cells[row] = Number(format_amount(amount))
                rates.pop(row, None)
        table.columns[old] = cells
        table.amounts = table.amounts | {
            old: Amounts(cells, lambda row: table.locate(row, old), table.context, None)
        }
        table.amounts[old].rates = rates

    def _sum_parts(self) -> None:
        """Of a price, and of each kind of charge."""
        cells = self.table.cells("price")
        for role in ("price_part", "charge", "bidder_charge"):
            parts = [self._values(column, is_money=True) for column in self._shared[role]]
            rows = self.rows
            if role == "price_part" and parts:
                role, rows = "price", [row for row in rows if not cells[row] or is_amount(cells[row])]
                parts.append(values_of(self.table, "price", is_money=True))
            if len(parts) > 1:
                self._replace(role, lambda row, parts=parts: _sum_of([part(row) for part in parts]), rows)  # type: ignore[misc]

    def _fill_from_extensions(self) -> None:
        table, cells = self.table, self.table.cells("price")
        if "extension" in table.parts:
            stated = table.figures(table.parts["extension"])
            self.lump_rows = {
                r for r in self.rows if stated[r] and not is_amount(cells[r]) and cells[r] != "0"
            }
            self.lump_rows -= {
                row for row in self.lump_rows if cells[row].strip("-") and words.is_no_bid(cells[row])
            }
            if self.lump_rows:
                self._replace(
                    "price", values_of(table, "extension", is_money=True, signed=True), self.lump_rows
                )
                place = table.locate(min(self.lump_rows), "extension")
                table.context.warn(
                    "arithmetic",
                    "Where a line has an extension but no unit price, the extension was taken as the price "
                    f"of the whole line ({len(self.lump_rows)} in all; the first is at {place}).",
                )
        if self._keeps_zeros:
            free = words.INCLUDED | ({""} if self._fills_blanks else set())
            cells = table.cells("price")
            if included := [row for row in self.rows if cells[row].casefold() in free]:
                self._replace("price", lambda _: ZERO, included)
        if "quantity" in table.parts and self.plan.grid == "price_grid":
            # A column that was said to be a lot though it has no quantity is a lump sum.
            self.lump_rows |= {
                row for row in self.rows if not table.cells("quantity")[row] and len(self.bundles[row]) == 1
            }
        elif "quantity" in table.parts and self.source.asked_rows:
            # A line that was said to be one though it has no quantity is a lump sum.
            asked = {self.source.numbers[row] for row in self.source.asked_rows}
            counts = table.cells("quantity")
            self.lump_rows |= {row for row in self.rows if not counts[row] and table.numbers[row] in asked}

    def _declined_rows(self) -> set[int]:
        """The rows whose price is blank or says that there is no bid."""
        table, cells = self.table, self.table.cells("price")
        blank: Iterable[int] = compress(count(), map(not_, cells))
        if table.sheet.delimiter and not table.is_added("price"):
            # A line that lacks the cell may have lost another one, or its end.
            blank = (row for row in blank if len(table.rows[row]) > table.parts["price"])
        return {*blank, *(row for row in self.prices.wordy_rows() if words.is_no_bid(cells[row]))}

    def _add_bands(self) -> None:
        table = self.table
        if "band" not in table.parts:
            return
        bands = [words.band_of(cell) if cell else ("", "") for cell in table.cells("band")]
        for row in (row for row in self.rows if bands[row] is None):
            table.fault(row, "band", f"{quoted(table.cells('band')[row])} is no range such as 1-100 or 101+")
        for end, role in enumerate(("min_order", "capacity")):
            table.add_column(role, table.header("band"), [band[end] if band else "" for band in bands])


def _sum_of(amounts: list[Decimal | None]) -> Decimal | None:
    given = [amount for amount in amounts if amount is not None]
    return total(given) if given else None
