"""`bidpack verify`."""

from typing import Annotated, Any

import typer

from app.cli.auction_files import FILES_HELP, read_auction, read_flags
from app.cli.flags import source_of
from app.cli.terminal import EXIT_FAILED, print_json, reported_errors, say
from bidpack.certificate.verify import verify
from bidpack.formats.json import load_json
from bidpack.formats.source import refusal
from bidpack.model.errors import quoted
from bidpack.model.verification import Verification


@read_flags
def verify_command(
    auction_files: Annotated[list[str], typer.Argument(metavar="AUCTION...", help=FILES_HELP)],
    result_file: Annotated[
        str, typer.Argument(metavar="RESULT", help="The result, or the whole job, as JSON. - is stdin.")
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print the verdict as JSON.")] = False,
    **flags: Any,
) -> None:
    """Check a result against its auction. Exits with 0 if valid, 1 if invalid, 2 if unreadable."""
    with reported_errors():
        if result_file == "-" and "-" in auction_files:
            raise refusal("only one of the two files can be standard input")
    auction = read_auction(auction_files, flags).auction
    with reported_errors(result_file):
        verification = verify(auction, _result_in(load_json(source_of(result_file))))
    if as_json:
        print_json(verification.model_dump_json(indent=2))
    else:
        _print_verdict(verification)
    if not verification:
        raise typer.Exit(EXIT_FAILED)


def _result_in(document: Any) -> Any:
    if not isinstance(document, dict):
        raise refusal("a result must be a JSON object")
    if "partition" in document:
        raise refusal("this is a certificate alone; give the whole result, which contains it")
    if "bids" in document:
        raise refusal("this is an auction; give the auction first and the result second")
    if "id" not in document or "certificate" in document:
        return document
    if document.get("result") is None:
        raise refusal(f"the job has no result; its status is {quoted(document.get('status'))}")
    return document["result"]


def _print_verdict(verification: Verification) -> None:
    if verification:
        say("The result is valid.", "bold green")
    else:
        say("The result is invalid.", "bold red")
    for sentence in verification.errors + verification.notes:
        say(f"  {sentence}")
    if any("auction_sha256" in error for error in verification.errors):
        say("  If it was solved with --language, --reserves or other read flags, give the same here.")
