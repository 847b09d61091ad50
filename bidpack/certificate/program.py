"""An auction's integer program as docs/program.md gives it, written apart from the solvers' translation."""

from decimal import Decimal

from bidpack.certificate.linear import LinearProgram
from bidpack.certificate.program_1 import FirstProgram
from bidpack.certificate.program_2.columns import Columns
from bidpack.certificate.program_2.links import add_links
from bidpack.certificate.program_2.rules import add_rules
from bidpack.model.auction import Auction
from bidpack.model.certificate import PROGRAM_VERSION
from bidpack.model.money import exactly

PROGRAM_VERSIONS = 1, 2


def program_versions(auction: Auction) -> tuple[int, ...]:
    """Version 1 knows nothing of what an auction of version 3 may have."""
    return (PROGRAM_VERSION,) if auction.deciding_version == 3 else PROGRAM_VERSIONS


def program_of(
    auction: Auction, version: int = PROGRAM_VERSION, ceiling: Decimal | None = None
) -> LinearProgram:
    """Version 2 leaves out the bids of a purchase that would by themselves cost more than `ceiling`."""
    with exactly():
        if version == 1:
            return FirstProgram(auction).program
        columns = Columns(auction, ceiling)
        add_rules(columns)
        add_links(columns)
        return columns.program
