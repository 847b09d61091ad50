"""`bidpack explain`."""

from typing import Annotated, Any

import typer

from app.cli.auction_files import FILES_HELP, read_auction, read_flags
from app.cli.progress import interruption
from app.cli.report import print_table
from app.cli.result_files import ResultFile, read_result
from app.cli.terminal import print_json, reported_errors, say
from bidpack.formats import wording
from bidpack.formats.export.tables import Table
from bidpack.model.explanation import Explanation, Rival
from bidpack.model.result import Result


@read_flags
def explain_command(
    auction_files: Annotated[list[str], typer.Argument(metavar="AUCTION...", help=FILES_HELP)],
    result_file: ResultFile,
    bid: Annotated[str, typer.Argument(metavar="BID", help="The bid's id.")],
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="For the search.", show_default="three times the result's"),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the explanation as JSON.")] = False,
    in_full: Annotated[bool, typer.Option("--all", help="Do not shorten a long table.")] = False,
    **flags: Any,
) -> None:
    """Say why a bid lost, and at what price it would have tied. Ctrl-C keeps what was found."""
    from app.cli.compiling import compilation_notice
    from bidpack.solving import explain

    result = read_result(result_file, auction_files)
    auction = read_auction(auction_files, flags).auction
    with reported_errors(), interruption() as interrupted, compilation_notice(quiet=False):
        explanation = explain(auction, result, bid, time_limit=time_limit, should_stop=interrupted)
    if as_json:
        print_json(explanation.model_dump_json(indent=2))
    else:
        _print(explanation, result, in_full=in_full)


def _print(found: Explanation, result: Result, *, in_full: bool) -> None:
    write = wording.money_writer(result, found.price, grouped=True)
    headers = ("Bid", wording.VOCABULARY[result.direction].bidder, "Wins", "Price")
    rows = [(rival.bid, rival.bidder, _contested(rival), rival.price) for rival in found.rivals]
    print_table(Table("Winning bids that it competes with", headers, rows), write, in_full=in_full)
    verb = "won" if found.outcome == "won" else "lost"
    say(f"Bid {found.bid} by {found.bidder}, at {write(found.price)}, {verb}. {found.reason}")
    if found.binding_rules:
        say(f"Rules that bind the award: {', '.join(found.binding_rules)}.")
    for number, sentence in enumerate(found.answer):
        say(sentence, None if number else "bold")


def _contested(rival: Rival) -> str:
    parts = [item if units == 1 else f"{units} x {item}" for item, units in rival.units.items()]
    if rival.is_alternative:
        parts.append("(same bidder, either-or)")
    return ", ".join(parts)
