"""`bidpack prove`."""

import math
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from app.cli.auction_files import FILES_HELP, read_auction, read_flags
from app.cli.outputs import check_outputs, write_file
from app.cli.progress import quitting_on_ctrl_c
from app.cli.report import verdict
from app.cli.result_files import ResultFile, read_result
from app.cli.terminal import EXIT_FAILED, reported_errors, say
from bidpack.certificate.verify import verify
from bidpack.model.errors import BidpackError


@read_flags
def prove_command(
    auction_files: Annotated[list[str], typer.Argument(metavar="AUCTION...", help=FILES_HELP)],
    result_file: ResultFile,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="Where to write the proof.")],
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", min=0, help="How long to try.")] = 600,
    format: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TEXT",
            help="'native' (default) is for 'bidpack verify'; 'vipr' proves the allocation to viprchk. "
            "Any other value is the format of the auction. Repeatable.",
        ),
    ] = None,
    **flags: Any,
) -> None:
    """Prove a result's allocation and payments. Exits with 1 if it is false or time runs out."""
    from bidpack.solving import prove

    proof_format: Literal["native", "vipr"] = "vipr" if "vipr" in (format or ()) else "native"
    flags["format"] = next((name for name in format or () if name not in ("native", "vipr")), None)
    result = read_result(result_file, auction_files)
    auction, _, _, paths = read_auction(auction_files, flags)
    with reported_errors(), quitting_on_ctrl_c():
        check_outputs([output], [*paths, Path(result_file)], suffixes=None)
        proof = prove(auction, result, time_limit=time_limit, format=proof_format)
        if proof is None:
            raise BidpackError(
                "no proof was found in the time; the result stands as claimed. Raise --time-limit"
            )
        write_file(output, proof)
    say(f"Wrote {output} ({len(proof):,} bytes).")
    if proof_format == "native":
        with quitting_on_ctrl_c():
            verification = verify(auction, result, proof, time_limit=math.inf)
        say(verdict(verification))
        if not verification or verification.has_claims:
            raise typer.Exit(EXIT_FAILED)
