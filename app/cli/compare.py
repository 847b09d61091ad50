"""`bidpack compare`."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated

import typer

from app.cli.report import print_table
from app.cli.result_files import read_result
from app.cli.terminal import print_json, reported_errors, say
from bidpack.formats import wording
from bidpack.formats.export.cells import count
from bidpack.formats.export.tables import Table
from bidpack.model.quantity import Quantity
from bidpack.reports.comparison import Comparison, compare


def compare_command(
    first: Annotated[str, typer.Argument(metavar="A", help="A result, or a whole job, as JSON.")],
    second: Annotated[str, typer.Argument(metavar="B", help="Another. - is stdin.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print the comparison as JSON.")] = False,
    in_full: Annotated[bool, typer.Option("--all", help="Shorten no table.")] = False,
) -> None:
    """Show how result B differs from result A: in total, by bidder and by item."""
    base, other = read_result(first, [second]), read_result(second, [first])
    with reported_errors():
        comparison = compare(base, other)
    if as_json:
        return print_json(comparison.model_dump_json(indent=2))
    words = wording.VOCABULARY[comparison.direction]
    write = wording.money_writer(base, *wording.amounts_of(other))
    for table in (_items(comparison), _bidders(comparison), _totals(comparison)):
        print_table(table, write, in_full=in_full)
    say(f"A is {first} ({base.status}), and B is {second} ({other.status}). {words.aim}")
    if not comparison.items:
        say(f"No {words.item.lower()} changes hands.")
    if "feasible" in (base.status, other.status):
        say("A result that is not optimal may explain some of the difference.", "yellow")


def _totals(comparison: Comparison) -> Table:
    words = wording.VOCABULARY[comparison.direction]
    labels = {
        "total": "Winning bids",
        "payments": words.total,
        "savings": words.savings,
        "penalty": "Criteria, not paid",
        "objective": "Objective",
        "winners": "Winners",
    }
    sides = (comparison.base, comparison.other, comparison.difference)
    rows = [(label, *(getattr(side, name) for side in sides)) for name, label in labels.items()]
    known = [row for row in rows if any(isinstance(cell, Decimal | int) for cell in row)]
    return Table("In total", ("", "A", "B", "B - A"), known)


def _bidders(comparison: Comparison) -> Table:
    noun = wording.VOCABULARY[comparison.direction].bidder
    rows = [
        (
            one.bidder,
            count(one.base.units),
            count(one.other.units),
            one.base.total,
            one.other.total,
            one.difference.total,
        )
        for one in comparison.bidders
    ]
    return Table(f"By {noun.lower()}", (noun, "Units in A", "Units in B", "A", "B", "B - A"), rows)


def _items(comparison: Comparison) -> Table:
    noun = wording.VOCABULARY[comparison.direction].item
    rows = [(one.item, _holders(one.base), _holders(one.other)) for one in comparison.items]
    return Table(f"{noun}s that change hands", (noun, "A", "B"), rows)


def _holders(units: Mapping[str, Quantity]) -> str:
    return ", ".join(f"{bidder}: {own}" for bidder, own in units.items()) or "nobody"
