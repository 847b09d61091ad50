"""`bidpack export`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from app.cli.auction_files import FILES_HELP, read_auction, read_flags
from app.cli.outputs import check_outputs, write_file
from app.cli.terminal import reported_errors, say
from bidpack.certificate.program_files import lp_file, mps_file

_WRITERS = {".mps": mps_file, ".lp": lp_file}


@read_flags
def export_command(
    files: Annotated[list[str], typer.Argument(metavar="AUCTION...", help=FILES_HELP)],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="A .mps or .lp file to write.")
    ],
    **flags: Any,
) -> None:
    """Write an auction's integer program, for any other solver."""
    auction, _, _, paths = read_auction(files, flags)
    with reported_errors():
        check_outputs([output], paths, _WRITERS)
        write_file(output, _WRITERS[output.suffix.lower()](auction))
    say(f"Wrote {output}. The {'highest' if auction.direction == 'sell' else 'lowest'} objective wins.")
