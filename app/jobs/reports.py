"""Reports on stored results, as JSON."""

from bidpack.model.award import award_of
from bidpack.model.limits import Limits
from bidpack.model.lot_award import LotAwards, lot_awards
from bidpack.model.result import Result
from bidpack.reports.bid_account import bid_account
from bidpack.reports.breakdown import breakdown
from bidpack.reports.comparison import compare
from worker.store.documents import StoredAuction


def compare_stored(limits: Limits, base_json: bytes, other_json: bytes) -> str:
    base, other = map(Result.model_validate_json, (base_json, other_json))
    return compare(base, other).model_dump_json()


def break_down_stored(limits: Limits, result_json: bytes) -> str:
    return breakdown(Result.model_validate_json(result_json)).model_dump_json()


def account_for_stored(limits: Limits, auction: StoredAuction, result_json: bytes, bid_id: str) -> str:
    return bid_account(auction.open(), Result.model_validate_json(result_json), bid_id).model_dump_json()


def lots_of_stored(limits: Limits, result_json: bytes, auction: StoredAuction) -> str:
    award = award_of(auction.open(), Result.model_validate_json(result_json))
    return LotAwards(lots=lot_awards(award)).model_dump_json()
