"""`bidpack verify`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from app.cli.auction_files import FILES_HELP, read_auction, read_flags
from app.cli.flags import flags_from, given
from app.cli.progress import quitting_on_ctrl_c
from app.cli.report import verdict
from app.cli.result_files import ResultFile, read_proof, read_result
from app.cli.terminal import EXIT_FAILED, print_json, reported_errors, say
from bidpack.certificate.terms import TERM_NAMES
from bidpack.certificate.verify import DEFAULT_TIME_LIMIT, verify
from bidpack.model.options import Options, parse_options
from bidpack.model.verification import Objection, Verification

_OBJECTIONS: dict[Objection, str] = {
    "optimality": "it is not proven that no allocation is better",
    "payments": "the payments are not proven",
    "terms": "the terms differ; if the result's were agreed, give them as flags, as for `bidpack solve`",
    "ties": "another allocation is as good, against what the result or the tie rule says",
}


@read_flags
@flags_from(Options, "The terms that were agreed, in place of the auction's options", only=TERM_NAMES)
def verify_command(
    auction_files: Annotated[list[str], typer.Argument(metavar="AUCTION...", help=FILES_HELP)],
    result_file: ResultFile,
    proof: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A proof to check in place of the certificate's own.")
    ] = None,
    strict: Annotated[
        bool,
        typer.Option(
            "--strict",
            help="Exit with 1 unless the allocation and the payments, or infeasibility, are proven, "
            "on the terms that were agreed.",
        ),
    ] = False,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", min=0, help="What is not checked by then stays claimed.")
    ] = DEFAULT_TIME_LIMIT,
    as_json: Annotated[bool, typer.Option("--json", help="Print the verdict as JSON.")] = False,
    **flags: Any,
) -> None:
    """Check a result against its auction. Exits with 0 if valid, 1 if invalid, 2 if unreadable."""
    with reported_errors():
        terms = given(Options, parse_options, flags)
    result = read_result(result_file, auction_files)
    auction, proof_bytes = read_auction(auction_files, flags).auction, read_proof(proof) if proof else None
    with reported_errors(), quitting_on_ctrl_c():
        verification = verify(auction, result, proof_bytes, time_limit=time_limit, **terms)
    if as_json:
        print_json(verification.model_dump_json(indent=2))
    else:
        _print_verdict(verification, strict=strict)
    if not (verification.passes_strict if strict else verification.valid):
        raise typer.Exit(EXIT_FAILED)


def _print_verdict(verification: Verification, *, strict: bool) -> None:
    colour = "green" if verification.passes_strict else "yellow" if verification else "red"
    say(verdict(verification), f"bold {colour}")
    for sentence in verification.errors + verification.notes:
        say(f"  {sentence}")
    if any("auction_sha256" in error for error in verification.errors):
        say("  If it was solved with --language, --reserves or other read flags, give the same here.")
    if strict:
        for objection in verification.objections or ():
            say(f"The strict check fails: {_OBJECTIONS[objection]}.", "bold red")
