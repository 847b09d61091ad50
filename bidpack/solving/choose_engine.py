"""Which engine solves an auction. That depends on the auction and the options, never on the machine."""

from bidpack.model.auction import Auction
from bidpack.model.options import Options
from bidpack.solver.highs import MAX_TRUSTED_COEFFICIENT
from bidpack.solving.engine import Engine
from bidpack.solving.monitor import Monitor
from bidpack.solving.packing.compilation import warm_up_packing
from bidpack.solving.packing.engine import PackingEngine
from bidpack.solving.packing.scaled_auction import ScaledAuction
from bidpack.solving.packing.set_packing import SetPacking
from bidpack.solving.program.engine import ProgramEngine
from bidpack.solving.proving.prove import warm_up_cliques

# A packing of up to this many bids goes to the program engine, which solves it without a compiled search. A
# first solve then does not wait for the compiler.
MAX_SMALL_BIDS = 60
_MAX_BIDS_AS_PROGRAM = 20_000
_MAX_SPREAD = 10**7


def choose_engine(auction: Auction, packing: SetPacking | None, options: Options, monitor: Monitor) -> Engine:
    """Loads the kernels that it needs, with the clock stopped."""
    if packing is None:
        return ProgramEngine(auction, options, monitor)
    as_program = _is_better_as_program(packing.scaled, options)
    if options.item_shares or not as_program:
        with monitor.clock_stopped():
            warm_up_cliques()
            warm_up_packing()
    return ProgramEngine(auction, options, monitor) if as_program else PackingEngine(packing, options)


def _is_better_as_program(scaled: ScaledAuction, options: Options) -> bool:
    bids = len(scaled.bundles)
    if options.algorithm != "auto" or bids > _MAX_BIDS_AS_PROGRAM:
        return False
    return bids <= MAX_SMALL_BIDS or _loses_small_bids(scaled)


def _loses_small_bids(scaled: ScaledAuction) -> bool:
    """Whether the prices are too far apart for the packing engine. A program keeps every digit."""
    surpluses = [surplus for surplus in scaled.surpluses if surplus > 0]
    if not surpluses or (
        not scaled.rounded and max(surpluses).scaleb(scaled.places) <= MAX_TRUSTED_COEFFICIENT
    ):
        return False
    return max(surpluses) > _MAX_SPREAD * min(surpluses)
