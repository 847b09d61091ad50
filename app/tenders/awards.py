"""From a stored result to what each bidder may know of it."""

from collections import defaultdict

from pydantic_core import to_json

from bidpack.model.limits import Limits
from bidpack.model.result import Result, Winner
from bidpack.protocol.bidders import BidderOutcome


def split_outcomes(limits: Limits, result_json: bytes) -> bytes:
    result = Result.model_validate_json(result_json)
    won: dict[str, list[Winner]] = defaultdict(list)
    for winner in result.winners:
        won[winner.bidder].append(winner)
    return to_json(
        {
            one.bidder: BidderOutcome(
                winners=won[one.bidder], bid_total=one.bid_total, payment=one.payment
            ).model_dump_json()
            for one in result.payments.bidders
        }
    )
