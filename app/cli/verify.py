"""`bidpack verify`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from app.cli.auction_files import read_auction, read_flags
from app.cli.flags import flags_from, given, source_of
from app.cli.progress import quitting_on_ctrl_c
from app.cli.report import verdict
from app.cli.result_files import read_proof, read_result
from app.cli.terminal import EXIT_FAILED, print_json, reported_errors, say
from bidpack.archive.receipts import parse_receipt
from bidpack.archive.verify import ArchiveVerification, verify_archive
from bidpack.certificate.terms import TERM_NAMES
from bidpack.certificate.verify import DEFAULT_TIME_LIMIT, verify
from bidpack.formats.json import load_json
from bidpack.formats.source import refusal
from bidpack.model.options import Options, parse_options
from bidpack.model.verification import Objection, Verification
from bidpack.protocol.bidders import BidReceipt

_OBJECTIONS: dict[Objection, str] = {
    "optimality": "it is not proven that no allocation is better",
    "payments": "the payments are not proven",
    "terms": "the terms differ, as noted above; if the result's were agreed, give them as flags of `solve`",
    "ties": "another allocation is as good, against what the result or the tie rule says",
}
_ARCHIVE_OBJECTIONS = _OBJECTIONS | {"terms": "the award departs from what was announced, as noted above"}


@read_flags
@flags_from(Options, "The terms that were agreed, in place of the auction's options", only=TERM_NAMES)
def verify_command(
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="AUCTION... RESULT | ARCHIVE",
            help="The auction's files in any format, and then the result or the whole job as JSON; or an "
            "auction's archive alone. - is stdin.",
        ),
    ],
    receipt: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="With an archive: a bidder's receipt to trace. Repeatable."),
    ] = None,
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
    """Check a result against its auction, or an archive. Exits 0 if valid, 1 if invalid, 2 if unreadable."""
    with reported_errors():
        terms = given(Options, parse_options, flags)
    proof_bytes = read_proof(proof) if proof else None
    if len(files) == 1:
        receipts = list(map(_read_receipt, receipt or ()))
        with reported_errors(files[0]), quitting_on_ctrl_c():
            verification: Verification = verify_archive(
                source_of(files[0]), receipts, proof=proof_bytes, time_limit=time_limit, **terms
            )
    else:
        with reported_errors():
            if receipt:
                raise refusal(
                    "a receipt is traced in an archive; give the auction's archive alone", "--receipt"
                )
        result = read_result(files[-1], files[:-1])
        auction = read_auction(files[:-1], flags).auction
        with reported_errors(), quitting_on_ctrl_c():
            verification = verify(auction, result, proof_bytes, time_limit=time_limit, **terms)
    if as_json:
        print_json(verification.model_dump_json(indent=2))
    else:
        _print_verdict(verification, strict=strict)
    if not (verification.passes_strict if strict else verification.valid):
        raise typer.Exit(EXIT_FAILED)


def _read_receipt(file: str) -> BidReceipt:
    with reported_errors(file):
        return parse_receipt(load_json(source_of(file)))


def _print_verdict(verification: Verification, *, strict: bool) -> None:
    colour = "green" if verification.passes_strict else "yellow" if verification else "red"
    of_archive = verification if isinstance(verification, ArchiveVerification) else None
    say(_first_line(verification), f"bold {colour}")
    for sentence in verification.errors + verification.notes:
        say(f"  {sentence}")
    if of_archive:
        _print_section("The award is a scenario:", of_archive.changes)
        for finding in of_archive.receipts:
            _print_section(finding.account[0], finding.account[1:])
    elif any("auction_sha256" in error for error in verification.errors):
        say("  If it was solved with --language, --reserves or other read flags, give the same here.")
    if strict:
        for objection in verification.objections or ():
            cause = (_ARCHIVE_OBJECTIONS if of_archive else _OBJECTIONS)[objection]
            say(f"The strict check fails: {cause}.", "bold red")


def _first_line(verification: Verification) -> str:
    if not isinstance(verification, ArchiveVerification):
        return verdict(verification)
    if not verification:
        return "The archive is invalid, or does not bear out a receipt."
    award = verdict(verification) if verification.has_award else "It has no award to check."
    return f"The log is consistent. {award}"


def _print_section(title: str, sentences: list[str]) -> None:
    if sentences:
        say(title, "bold")
    for sentence in sentences:
        say(f"  {sentence}")
