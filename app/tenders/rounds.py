"""From a job to the record of the round that it sums up, and from names to a shortlist."""

from collections.abc import Sequence

from bidpack.model.errors import InputError, Problem, quoted, suggestion
from bidpack.model.limits import Limits
from bidpack.model.money import total
from bidpack.model.names import Spellings, clean_text
from bidpack.model.result import Result
from bidpack.protocol.auctions import OpenAuction
from bidpack.protocol.bidding import EndedRound, Share
from bidpack.reports.breakdown import winners_by_bidder


def ended_round(limits: Limits, auction: OpenAuction, job_id: str, result_json: bytes) -> EndedRound:
    assert auction.closed_at
    result = Result.model_validate_json(result_json)
    won = winners_by_bidder(result)
    shares = [
        Share(bidder=one.bidder, bids=len(won[one.bidder]), total=one.bid_total)
        for one in result.payments.bidders
    ]
    return EndedRound(
        round=auction.round,
        closed_at=auction.closed_at,
        job_id=job_id,
        objective=result.objective,
        total=total(share.total for share in shares) if result.has_allocation else None,
        winners=shares,
    )


def shortlist(names: Sequence[str], known: list[str]) -> list[str]:
    """In the auction's own spelling. A misspelt name would shut its bidder out, so it is a fault."""
    spellings = Spellings(known)
    resolved = [spellings.resolve(clean_text(name)) for name in names]
    faults = [
        Problem(
            f"/bidders/{at}",
            f"{quoted(name)} is not invited and has no bid{suggestion(name, known) or '; invite it first'}",
        )
        for at, name in enumerate(resolved)
        if name not in known
    ]
    if faults:
        raise InputError(faults)
    return list(dict.fromkeys(resolved))
