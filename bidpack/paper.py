"""The paper's methods on an auction."""

from typing import Any, NamedTuple

import numpy as np

from bidpack.family import NO_BID, Ledger
from bidpack.nearboolean.methods import run_method
from bidpack.options import Options
from bidpack.solver.budget import StopFlag
from bidpack.sparse import Indices


class PaperRun(NamedTuple):
    chosen: list[int]
    """Positions of the bids in the partition."""
    finished: bool
    stats: dict[str, Any]


def run_paper_method(ledger: Ledger, options: Options, stop: StopFlag) -> PaperRun:
    family = ledger.family
    weights = family.weights.astype(np.float64)
    run = run_method(family.incidence, weights, options.algorithm, options.selection, options.start, stop)

    def bids_in(blocks: Indices) -> list[int]:
        return [position for position in family.bids[blocks].tolist() if position != NO_BID]

    stats: dict[str, Any] = {}
    if options.algorithm != "round_up":
        stats = {
            "loop1_objective": ledger.objective(bids_in(run.loop1_blocks)),
            "loop2_moves": run.loop2_moves,
        }
    return PaperRun(bids_in(run.blocks), run.finished, stats)
