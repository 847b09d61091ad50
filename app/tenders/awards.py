"""Publishing a job: whether it is of the final bids, and what each bidder may know of its result."""

from pydantic_core import to_json

from app.tenders.snapshots import standing_in
from bidpack.archive.differences import differences
from bidpack.model.limits import Limits
from bidpack.model.result import Result
from bidpack.protocol.bidders import BidderOutcome
from bidpack.protocol.jobs import Job
from bidpack.reports.breakdown import winners_by_bidder
from worker.store.auction_records import Snapshot
from worker.store.documents import StoredAuction


def split_outcomes(limits: Limits, result_json: bytes) -> bytes:
    result = Result.model_validate_json(result_json)
    won = winners_by_bidder(result)
    return to_json(
        {
            one.bidder: BidderOutcome(
                winners=won[one.bidder], bid_total=one.bid_total, charges=one.charges, payment=one.payment
            ).model_dump_json()
            for one in result.payments.bidders
        }
    )


def has_final_bids(limits: Limits, job: Job, solved: StoredAuction, final: Snapshot) -> bool:
    """Whether a job took the bids that stood at the close, apart from those that it left out on purpose."""
    if final.auction.closed_at and job.created_at > final.auction.closed_at and job.scenario is None:
        return True
    found = differences(standing_in(final, with_rules=False, scored_later=True), solved.open(), job.scenario)
    return not (found.faults or found.left_out_unsaid)
