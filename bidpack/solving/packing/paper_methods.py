"""The paper's methods on an auction."""

from typing import Any

import numpy as np

from bidpack.kernels.sparse import Indices
from bidpack.kernels.stop_flag import StopFlag
from bidpack.model.options import Options
from bidpack.nearboolean.methods import run_method
from bidpack.solving.decision import PaperRun
from bidpack.solving.packing.scaled_auction import NO_BID, ScaledAuction


def run_paper_method(scaled: ScaledAuction, options: Options, stop: StopFlag) -> PaperRun:
    family = scaled.family
    weights = family.weights.astype(np.float64)
    run = run_method(family.incidence, weights, options.algorithm, options.selection, options.start, stop)

    def bids_in(blocks: Indices) -> list[int]:
        return [position for position in family.bids[blocks].tolist() if position != NO_BID]

    stats: dict[str, Any] = {}
    if options.algorithm != "round_up":
        stats = {
            "loop1_objective": scaled.objective(bids_in(run.loop1_blocks)),
            "loop2_moves": run.loop2_moves,
        }
    return PaperRun(bids_in(run.blocks), run.finished, stats)
