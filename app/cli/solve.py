"""`bidpack solve`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from app.cli.auction_files import FILES_HELP, read_auction, read_flags
from app.cli.flags import flags_from, given
from app.cli.outputs import check_outputs, save, write_file
from app.cli.progress import interruption, progress_display, quitting_on_ctrl_c
from app.cli.report import print_report
from app.cli.terminal import EXIT_NO_ALLOCATION, print_json, reported_errors, say
from bidpack.certificate.proof.lines import proof_text
from bidpack.certificate.terms import TERM_NAMES
from bidpack.certificate.verify import DEFAULT_TIME_LIMIT, verify, verify_own
from bidpack.model.auction import Auction
from bidpack.model.errors import BidpackError
from bidpack.model.options import Options, parse_options
from bidpack.model.result import Result
from bidpack.model.verification import Verification


@read_flags
@flags_from(Options, "Solving")
def solve_command(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help=FILES_HELP)],
    as_json: Annotated[bool, typer.Option("--json", help="Print the whole result as JSON.")] = False,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Also save as .json, .csv or .xlsx, or each winner's own sheet as .zip. Repeatable.",
        ),
    ] = None,
    proof_output: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save the proof, for `verify --proof`. Implies --prove."),
    ] = None,
    in_full: Annotated[bool, typer.Option("--all", help="Do not shorten long tables.")] = False,
    quiet: Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress.")] = False,
    server: Annotated[
        str | None, typer.Option(metavar="URL", help="Solve on this service, and verify its result here.")
    ] = None,
    api_key: Annotated[
        str | None, typer.Option(metavar="KEY", help="The service's API key. Default: BIDPACK_API_KEY.")
    ] = None,
    **flags: Any,
) -> None:
    """Find the winners of an auction. Ctrl-C stops the search and keeps the best allocation."""
    with reported_errors():
        options = given(Options, parse_options, flags) | ({"prove": True} if proof_output else {})
    auction, contents, keywords, paths = read_auction(files, flags)
    with reported_errors():
        check_outputs(output or [], paths)
        check_outputs([proof_output] if proof_output else [], paths, None, "--proof-output")
        if server is None:
            result = _solve_here(auction, options, quiet)
        else:
            from app.cli.remote import solve_remotely

            result = solve_remotely(server, api_key, contents, options | keywords, quiet=quiet)
        verification = _checked(auction, options, result, is_own=server is None)
        try:
            save(auction, result, output or [])
            _save_proof(result, proof_output)
        finally:
            if as_json:
                print_json(result.to_json(indent=2))
            else:
                print_report(auction, result, verification, in_full=in_full)
    if not result.has_allocation:
        raise typer.Exit(EXIT_NO_ALLOCATION)


def _checked(auction: Auction, options: dict[str, Any], result: Result, *, is_own: bool) -> Verification:
    with quitting_on_ctrl_c():
        verification = verify_own(auction, result) if is_own else _check_remote(auction, options, result)
    if not verification:
        raise BidpackError(f"the result failed its check and is withheld: {verification.errors[0]}")
    return verification


def _check_remote(auction: Auction, options: dict[str, Any], result: Result) -> Verification:
    """Every term is named, so that a service cannot choose one that was left at its default."""
    asked = auction.options.model_copy(update=options)
    terms = {name: getattr(asked, name) for name in TERM_NAMES}
    verification = verify(auction, result, time_limit=DEFAULT_TIME_LIMIT + asked.time_limit, **terms)
    if "terms" in (verification.objections or ()):
        raise BidpackError("the result is withheld: the service used another payment rule or tie rule")
    return verification


def _save_proof(result: Result, path: Path | None) -> None:
    if path and (result.proof or result.is_proven_by_prices):
        write_file(path, result.proof or proof_text(result))
    elif path:
        say(f"Nothing was proven in the time, so {path} is not written.", "yellow", stderr=True)
    elif result.proof and result.certificate.proof_text is None:
        say("The proof is too long for the certificate; --proof-output FILE keeps it.", "yellow", stderr=True)


def _solve_here(auction: Auction, options: dict[str, Any], quiet: bool) -> Result:
    from app.cli.compiling import compilation_notice
    from bidpack.solving import solve

    with (
        interruption() as interrupted,
        progress_display(quiet=quiet) as show,
        compilation_notice(quiet=quiet),
    ):
        return solve(auction, on_progress=show, should_stop=interrupted, **options)
