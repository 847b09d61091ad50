"""A result, laid out for reading."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from rich import box
from rich.table import Table as Grid

from app.cli.flags import with_flag_names
from app.cli.terminal import console, printable, say
from bidpack.formats import wording
from bidpack.formats.export.cells import Cell, count, is_money
from bidpack.formats.export.tables import Table, bidder_table, criteria_table, payment_table, rule_table
from bidpack.formats.reading_words import how_read
from bidpack.model.auction import Auction
from bidpack.model.money import format_amount
from bidpack.model.quantity import Quantity
from bidpack.model.result import Result
from bidpack.model.verification import Verification
from bidpack.reports.breakdown import units_by_bidder

_MAX_ROWS = 50
_MAX_NAMES = 20
_ASSURANCES = {"proven": "proven", "claimed": "claimed but not proven", "not_claimed": "not claimed"}
_STATUS_STYLES = {"optimal": "green", "infeasible": "red"}


def print_report(auction: Auction, result: Result, verification: Verification, *, in_full: bool) -> None:
    _Report(auction, result, verification, in_full).print()


def verdict(verification: Verification) -> str:
    """One line, which says no more than was checked."""
    if not verification:
        return "The result is invalid."
    parts = {"optimality": verification.optimality, "payments": verification.payments}
    states = ", ".join(f"{part} {_ASSURANCES[state]}" for part, state in parts.items() if state)
    return f"The result is {'consistent' if verification.has_claims else 'valid'}: {states}."


class _Report:
    def __init__(self, auction: Auction, result: Result, verification: Verification, in_full: bool) -> None:
        self._described = {item.id: item for item in auction.items} if auction.has_text else {}
        self._result, self._verification, self._in_full = result, verification, in_full
        self._words = wording.VOCABULARY[result.direction]
        self._write = wording.money_writer(result)

    def print(self) -> None:
        """The verdict comes last, where a long table cannot scroll it away."""
        result = self._result
        if result.reading:
            self._paragraph(list(map(with_flag_names, how_read(result.reading))), "dim")
        if result.has_allocation:
            self._allocation()
            self._payments()
            self._table(criteria_table(result))
            self._table(rule_table(result, self._write))
        if shares := result.item_shares:
            table = Table("Item shares", ("Item", "Share"), list(shares.items()))
            self._table(table, wording.money_writer(result, *shares.values()))
        self._paragraph([f"Warning: {with_flag_names(one.message)}" for one in result.warnings], "yellow")
        say(self._words.aim)
        for label, text, style in self._verdict():
            say(f"{label:<13}{text}", style)
        say(f"Solved in {result.stats.seconds:.2f} s. {verdict(self._verification)}", "dim")

    def _allocation(self) -> None:
        result, words = self._result, self._words
        repeated = any(won.quantity != 1 for won in result.winners)
        headers = ("Bid", words.bidder, f"{words.item}s", "Price", "Quantity", "Total", "Charge")
        rows = [
            (
                *(won.bid, won.bidder, self._units(won.units), won.price),
                *((count(won.quantity), won.total) if repeated else (None, None)),
                won.fixed_charge or None,
            )
            for won in result.winners
        ]
        if not rows:
            say("No bid wins.")
        self._table(Table("Winners", headers, rows))
        self._table(
            Table("Split awards", (words.item, f"Units by {words.bidder.lower()}"), [*self._splits()])
        )
        if result.unawarded:
            how_many = wording.counted(len(result.unawarded), words.item.lower())
            say(f"{words.left_over} ({how_many}): {self._units(result.unawarded)}")
        else:
            say(f"No {words.item} is {words.left_over}.".capitalize())
        say()

    def _splits(self) -> Iterator[tuple[str, str]]:
        for item, units in units_by_bidder(self._result).items():
            if len(units) > 1:
                yield self._lot(item, 1), self._names([f"{bidder}: {own}" for bidder, own in units.items()])

    def _payments(self) -> None:
        result, payments = self._result, self._result.payments
        if result.version > 1:
            self._table(bidder_table(result))
        if payments.rule != "pay_as_bid":
            self._table(payment_table(result)._replace(name=f"Payments ({wording.payment_rule(payments)})"))
        if payments.coalitions:
            say("Blocking coalitions", "bold")
            self._paragraph(
                [f"  {wording.blocking(result, one, self._write)}" for one in payments.coalitions]
            )

    def _verdict(self) -> Iterator[tuple[str, str, str | None]]:
        result, words, write = self._result, self._words, self._write
        offered, payments = wording.bid_total(result), result.payments
        if offered is not None and result.objective is not None:
            # Under VCG and core the bids are not what changes hands, so they must not be called that.
            if payments.rule != "pay_as_bid":
                yield "Winning bids", write(offered), None
            paid = " ".join(filter(None, (write(payments.total), result.currency)))
            yield words.total, f"{paid} ({wording.payment_rule(payments)})", "bold"
            if result.savings is not None:
                basis = "" if payments.rule == "pay_as_bid" else ", at the prices bid"
                yield words.savings, f"{write(result.savings)} (against the baseline{basis})", None
            if result.objective != offered:
                yield "Objective", f"{write(result.objective)} ({wording.objective_parts(result)})", None
        if result.status in ("feasible", "unknown") and result.bound is not None:
            yield words.bound, write(result.bound), None
        style = _STATUS_STYLES.get(result.status, "yellow")
        is_proven = self._verification.optimality == "proven"
        yield "Status", f"{result.status}. {wording.outcome(result, write, is_proven=is_proven)}", style
        if ties := wording.ties(result):
            yield "Ties", ties, None
        if conflict := result.conflict:
            yield "Conflict", with_flag_names(conflict.message), "bold"
            for label, names in (("Rules", conflict.rules), (f"{words.item}s", conflict.items)):
                if names:
                    yield f"  {label}", self._names(names), None
            if not conflict.minimal:
                yield "", "Time ran out before each of these was shown to be part of the cause.", None

    def _table(self, table: Table, write: wording.AmountWriter | None = None) -> None:
        print_table(table, write or self._write, in_full=self._in_full)

    def _paragraph(self, lines: Sequence[str], style: str | None = None) -> None:
        shown = lines if self._in_full else lines[:_MAX_NAMES]
        for line in shown:
            say(line, style)
        if len(shown) < len(lines):
            say(_more(len(lines) - len(shown)), style)
        if lines:
            say()

    def _units(self, units: dict[str, Quantity]) -> str:
        return self._names([self._lot(item, own) for item, own in units.items()])

    def _lot(self, name: str, units: Quantity) -> str:
        """Such as "120.5 t of 201 (Asphalt base)"."""
        item = self._described.get(name)
        if item and item.description:
            name = f"{name} ({item.description})"
        if units == 1:
            return name
        return f"{units} {item.unit} of {name}" if item and item.unit else f"{units} x {name}"

    def _names(self, names: Sequence[str]) -> str:
        if self._in_full or len(names) <= _MAX_NAMES:
            return ", ".join(names)
        return f"{', '.join(names[:_MAX_NAMES])} and {len(names) - _MAX_NAMES:,} more"


def print_table(table: Table, write: wording.AmountWriter, *, in_full: bool) -> None:
    """Nothing for a table without rows, and no column without a value."""
    shown = table.rows if in_full else table.rows[:_MAX_ROWS]
    if not shown:
        return
    grid, columns = Grid(box=box.SIMPLE_HEAD, show_edge=False), []
    for header, cells in zip(table.headers, zip(*shown, strict=True), strict=True):
        if any(cell is not None for cell in cells):
            is_text = any(isinstance(cell, str) for cell in cells)
            # Folding never hides a digit, as an ellipsis would.
            grid.add_column(header, justify="left" if is_text else "right", overflow="fold")
            columns.append([_text(cell, write) for cell in cells])
    for row in zip(*columns, strict=True):
        grid.add_row(*row)
    say(table.name, "bold")
    console().print(grid)
    if len(shown) < len(table.rows):
        say(f" {_more(len(table.rows) - len(shown))}", "dim")
    say()


def _text(cell: Cell, write: wording.AmountWriter) -> str:
    if isinstance(cell, Decimal):
        return write(cell) if is_money(cell) else format_amount(cell)
    return printable("" if cell is None else str(cell))


def _more(count: int) -> str:
    return f"... and {count:,} more; --all shows everything."
