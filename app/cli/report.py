"""A result, laid out for reading."""

from collections.abc import Sequence
from decimal import Decimal

from rich import box
from rich.table import Table

from app.cli.flags import with_flag_names
from app.cli.terminal import console, printable, say
from bidpack.formats import wording
from bidpack.formats.export import Cell, payment_table
from bidpack.formats.reading_words import how_read
from bidpack.model.money import decimal_places, format_amount
from bidpack.model.result import Result

_MAX_ROWS = 50
_MAX_NAMES = 20


def print_report(result: Result, *, in_full: bool) -> None:
    """The verdict comes last, where a long table cannot scroll it away."""
    if result.reading:
        for sentence in _first(how_read(result.reading), _MAX_NAMES, in_full):
            say(with_flag_names(sentence), "dim")
        say()
    _print_allocation(result, in_full)
    _print_payments(result, in_full)
    if result.item_shares:
        _print_table("Item shares", ("Item", "Share"), list(result.item_shares.items()), in_full)
    for message in _first([notice.message for notice in result.warnings], _MAX_NAMES, in_full):
        say(f"Warning: {with_flag_names(message)}", "yellow")
    if result.warnings:
        say()
    _print_verdict(result)


def _print_allocation(result: Result, in_full: bool) -> None:
    rows = [(won.bid, won.bidder, _names(won.items, in_full), won.price) for won in result.winners]
    if rows:
        _print_table("Winners", ("Bid", "Bidder", "Items", "Price"), rows, in_full)
    else:
        say("No bid wins.")
    if result.unsold:
        say(f"Unsold ({wording.counted(len(result.unsold), 'item')}): {_names(result.unsold, in_full)}")
    else:
        say("No item is unsold.")
    say()


def _print_payments(result: Result, in_full: bool) -> None:
    payments = result.payments
    if payments.rule == "pay_as_bid" or not payments.bidders:
        return
    _print_table(f"Payments ({wording.payment_rule(payments)})", *payment_table(result), in_full)
    if payments.coalitions:
        say("Blocking coalitions", "bold")
        for sentence in _first(list(map(wording.blocking, payments.coalitions)), _MAX_NAMES, in_full):
            say(f"  {sentence}")
        say()


def _print_verdict(result: Result) -> None:
    say(f"Revenue      {format_amount(result.revenue)}", "bold")
    if result.objective != result.revenue:
        say(f"Objective    {format_amount(result.objective)} (revenue plus the reserves of unsold items)")
    if result.status != "optimal":
        say(f"Upper bound  {format_amount(result.upper_bound)}")
    say(f"Payments     {format_amount(result.payments.total)} ({wording.payment_rule(result.payments)})")
    style = "green" if result.status == "optimal" else "yellow"
    say(f"Status       {result.status}. {wording.outcome(result)}", style)
    say(f"Solved in {result.stats.seconds:.2f} s. The certificate is verified.", "dim")


def _print_table(title: str, headers: Sequence[str], rows: Sequence[Sequence[Cell]], in_full: bool) -> None:
    shown = rows if in_full else rows[:_MAX_ROWS]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for header, cell in zip(headers, shown[0], strict=True):
        is_text = isinstance(cell, str)
        # Folding never hides a digit, as an ellipsis would.
        table.add_column(header, justify="left" if is_text else "right", overflow="fold")
    places = max(0, decimal_places(cell for row in shown for cell in row if isinstance(cell, Decimal)))
    places += places == 1
    for row in shown:
        table.add_row(
            *(f"{cell:.{places}f}" if isinstance(cell, Decimal) else printable(cell or "") for cell in row)
        )
    say(title, "bold")
    console().print(table)
    if len(shown) < len(rows):
        say(f" {_more(len(rows) - len(shown))}", "dim")
    say()


def _names(names: list[str], in_full: bool) -> str:
    if in_full or len(names) <= _MAX_NAMES:
        return ", ".join(names)
    return f"{', '.join(names[:_MAX_NAMES])} and {len(names) - _MAX_NAMES:,} more"


def _first(lines: list[str], count: int, in_full: bool) -> list[str]:
    return lines if in_full or len(lines) <= count else [*lines[:count], _more(len(lines) - count)]


def _more(count: int) -> str:
    return f"... and {count:,} more; --all shows everything."
