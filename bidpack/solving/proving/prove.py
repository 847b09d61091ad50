"""Proving a result, new or old."""

import math
import time
from collections.abc import Mapping
from functools import cache, partial
from typing import Any, Literal

from bidpack.certificate.proof.cliques import Packing, search_cliques
from bidpack.certificate.verify import DEFAULT_TIME_LIMIT, parse_result, verify
from bidpack.model.auction import Auction
from bidpack.model.errors import InputError, Problem
from bidpack.model.gap import TOLERANCE_WARNING
from bidpack.model.options import SEARCHED_PAYMENTS
from bidpack.model.result import Result
from bidpack.solver.budget import Budget
from bidpack.solving.proving.claims import FalseClaimError, NodeBudget
from bidpack.solving.proving.native import HiddenCoalitionError, native_proof
from bidpack.solving.proving.vipr import vipr_proof

ProofFormat = Literal["native", "vipr"]

# Unasked, a proof is tried on auctions of up to so many bids, for up to so many nodes.
_MAX_BIDS_UNASKED = 200
NODES_UNASKED = 700


def prove(
    auction: Auction | Mapping[str, Any],
    result: Result | Mapping[str, Any],
    *,
    time_limit: float = 600,
    format: ProofFormat = "native",
) -> bytes | None:
    """A proof of as much as the time allows, for `verify`; None if not even of the allocation.

    Raises InputError if the result is invalid or claims nothing, and BidpackError if it proves false.
    """
    auction = auction if isinstance(auction, Auction) else Auction.from_dict(auction)
    result = parse_result(result)
    if errors := verify(auction, result, time_limit=min(max(time_limit, 0), DEFAULT_TIME_LIMIT)).errors:
        raise InputError(Problem("", f"the result is invalid: {error}") for error in errors)
    if result.status not in ("optimal", "infeasible"):
        cause = f"the result is {result.status} and has nothing to prove; solve it for longer"
        raise InputError([Problem("/status", cause)])
    budget = Budget(time.perf_counter() + time_limit)
    return budget.call(
        partial(vipr_proof if format == "vipr" else native_proof, auction, result, NodeBudget(math.inf))
    )


def attach_proof(auction: Auction, result: Result, budget: Budget) -> None:
    """With the option `prove`, whatever the time allows; otherwise a small proof, if one comes easily."""
    is_asked = result.stats.prove
    if result.status not in ("optimal", "infeasible") or not (
        is_asked or len(auction.bids) <= _MAX_BIDS_UNASKED
    ):
        return
    if result.is_proven_by_prices and result.payments.rule not in SEARCHED_PAYMENTS:
        return
    nodes = math.inf if is_asked else NODES_UNASKED
    try:
        proof = budget.call(partial(native_proof, auction, result, NodeBudget(nodes)))
    except HiddenCoalitionError:
        # The search for coalitions stops a few decimals past the payments, which then stay claimed.
        proof = budget.call(partial(native_proof, auction, result, NodeBudget(nodes), with_payments=False))
    except FalseClaimError:
        if not any(notice.code == TOLERANCE_WARNING for notice in result.warnings):
            raise
        return  # It is wrong in the last digits only, and says that it may be.
    if proof and (is_asked or not proof.startswith(b"\x1f")):
        result.attach_proof(proof)


@cache
def warm_up_cliques() -> None:
    search_cliques(Packing([0, 1], [1, 1], [3, 3], 1), 1, 2**62)
