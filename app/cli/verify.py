"""`bidpack verify`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from app.cli.auction_files import FILES_HELP, read_auction, read_flags
from app.cli.report import verdict
from app.cli.result_files import ResultFile, read_proof, read_result
from app.cli.terminal import EXIT_FAILED, print_json, say
from bidpack.certificate.verify import verify
from bidpack.model.verification import Verification


@read_flags
def verify_command(
    auction_files: Annotated[list[str], typer.Argument(metavar="AUCTION...", help=FILES_HELP)],
    result_file: ResultFile,
    proof: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A proof to check in place of the certificate's own.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with 1 if anything is only claimed.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the verdict as JSON.")] = False,
    **flags: Any,
) -> None:
    """Check a result against its auction. Exits with 0 if valid, 1 if invalid, 2 if unreadable."""
    result = read_result(result_file, auction_files)
    verification = verify(
        read_auction(auction_files, flags).auction, result, read_proof(proof) if proof else None
    )
    if as_json:
        print_json(verification.model_dump_json(indent=2))
    else:
        _print_verdict(verification)
    if not verification or (strict and verification.has_claims):
        raise typer.Exit(EXIT_FAILED)


def _print_verdict(verification: Verification) -> None:
    colour = "red" if not verification else "yellow" if verification.has_claims else "green"
    say(verdict(verification), f"bold {colour}")
    for sentence in verification.errors + verification.notes:
        say(f"  {sentence}")
    if any("auction_sha256" in error for error in verification.errors):
        say("  If it was solved with --language, --reserves or other read flags, give the same here.")
