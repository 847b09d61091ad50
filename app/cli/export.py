"""`bidpack export`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from app.cli.flags import READING_PANEL, ReservesFlag, flags_from, given, source_of
from app.cli.terminal import reported_errors, say
from bidpack.certificate.program_files import lp_file, mps_file
from bidpack.formats import ReadOptions, read
from bidpack.formats.options import parse_read_options
from bidpack.formats.source import refusal
from bidpack.model.errors import BidpackError

_WRITERS = {".mps": mps_file, ".lp": lp_file}


@flags_from(ReadOptions, READING_PANEL)
def export_command(
    file: Annotated[str, typer.Argument(metavar="AUCTION", help="The auction, in any format.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="A .mps or .lp file to write.")
    ],
    reserves: ReservesFlag = None,
    **flags: Any,
) -> None:
    """Write an auction's integer program, for any other solver."""
    with reported_errors():
        read_options = given(ReadOptions, parse_read_options, flags)
        if output.suffix.lower() not in _WRITERS:
            raise refusal(f"{str(output)!r} must end in .mps or .lp", "--output")
    with reported_errors(file):
        auction = read(source_of(file), reserves=reserves, **read_options)
    with reported_errors():
        try:
            output.write_bytes(_WRITERS[output.suffix.lower()](auction))
        except OSError as error:
            raise BidpackError(f"cannot write {str(output)!r}: {error.strerror}") from None
    say(f"Wrote {output}. The {'highest' if auction.direction == 'sell' else 'lowest'} objective wins.")
