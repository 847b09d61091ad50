"""Stored feedback and boards, in the form in which they are sent."""

from typing import Any

from bidpack.protocol.bidding import Board
from worker.store.batches import POSITION
from worker.store.feedback import Rows, Standing
from worker.store.own_bids import OwnBids


def with_own_ids(rows: Rows, own: OwnBids) -> Rows:
    """The id of a bid that a key entered may count all bidders' bids, so its bidder knows it by another."""
    if not any(POSITION.fullmatch(row["id"]) for row in rows):
        return rows
    shown = {name: bid["id"] for name, bid in own.standing()}
    return [
        row | {"id": shown.get(row["id"], row["id"])}
        for row in rows
        if row["id"] in shown or not POSITION.fullmatch(row["id"])
    ]


def event_heading(standing: Standing) -> dict[str, Any]:
    """An `AuctionEvent` without its feedback or board."""
    shown = standing.auction.model_dump(include={"status", "closing", "closes_at", "awarded_at"})
    return shown | {"amendments": standing.amendments, "now": standing.now}


def feedback_heading(standing: Standing) -> dict[str, Any]:
    """A `Feedback` without its bids."""
    return {"round": standing.auction.round} | standing.state.shown(is_stale=standing.is_stale)


def shown_board(standing: Standing, board: Board, *, names: bool) -> Board:
    """A bid's id may have its bidder's name in it."""
    leaders = [one if names else one.model_copy(update={"bidder": None, "id": None}) for one in board.leaders]
    return board.model_copy(update={"leaders": leaders, "stale": standing.is_stale})
