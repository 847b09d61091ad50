"""From a provisional award to what bidders are told of it, and to the board."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from bidpack.model.auction import Auction
from bidpack.model.award import Award
from bidpack.model.bid import bundle_of
from bidpack.model.money import format_amount, total
from bidpack.protocol.auctions import FeedbackKind
from bidpack.protocol.bidding import Board, Leader
from bidpack.reports.ranks import ranks
from bidpack.solving.bidding.price_to_win import PriceToWin
from worker.store.feedback import Rows


class Telling:
    """`owners` has each bid's bidder as it is stored, by position: None for a bid that is its own bidder."""

    def __init__(
        self,
        auction: Auction,
        award: Award | None,
        owners: Sequence[str | None],
        kinds: Sequence[FeedbackKind],
    ) -> None:
        self._auction, self._award, self._owners, self._kinds = auction, award, owners, kinds
        self._ranks = ranks(auction) if {"rank", "best_price"}.intersection(kinds) else {}

    def winners(self) -> dict[str, int]:
        return {self._auction.bids[at].id: steps for at, steps in self._steps().items()}

    def losers(self, bidders: Iterable[str]) -> list[int]:
        wanted, won = set(bidders), self._steps()
        return [at for at, owner in enumerate(self._owners) if owner in wanted and at not in won]

    def rows(self, prices: Mapping[int, PriceToWin] | None) -> dict[str, Rows]:
        """By bidder. Without `prices`, the price to win is left out."""
        rows, won = defaultdict(list), self._steps()
        kinds = [kind for kind in self._kinds if prices is not None or kind != "price_to_win"]
        for at, (bid, owner) in enumerate(zip(self._auction.bids, self._owners, strict=True)):
            if owner is None:
                continue
            rank, price = self._ranks.get(at), prices.get(at) if prices else None
            known: dict[str, Any] = {
                "winning": at in won,
                "rank": rank and rank.rank,
                "best_price": rank and format_amount(rank.best_price),
                "price_to_win": price and _text(price.price),
            }
            row = {"id": bid.id} | {kind: known[kind] for kind in kinds}
            rows[owner].append(row | {"exact": False} if price and not price.is_exact else row)
        return rows

    def row_for_absent(self, bid_id: str) -> dict[str, Any]:
        """For a bid that the provisional award's scenario left out."""
        return {"id": bid_id} | {kind: False if kind == "winning" else None for kind in self._kinds}

    def board(self, revision: int, *, is_exact: bool) -> Board:
        auction, award = self._auction, self._award
        if award is None:
            return Board(revision=revision, exact=is_exact, open_lots=[item.id for item in auction.items])
        order = {item.id: number for number, item in enumerate(auction.items)}
        leading = sorted(
            self._steps().items(), key=lambda won: min(map(order.__getitem__, auction.bids[won[0]].items))
        )
        return Board(
            revision=revision,
            exact=is_exact,
            total=total(award.bid_totals.values()),
            leaders=[self._leader(at, steps) for at, steps in leading],
            open_lots=[item.id for item in auction.items if award.units.get(item.id, 0) < item.quantity],
        )

    def _steps(self) -> dict[int, int]:
        return {at: steps for at, steps in self._award.quantities.items() if steps} if self._award else {}

    def _leader(self, position: int, steps: int) -> Leader:
        bid = self._auction.bids[position]
        items = list(bid.items) if set(bid.units) == {1} else dict(bundle_of(bid))
        return Leader(items=items, price=bid.price, quantity=steps * bid.step, bidder=bid.bidder, id=bid.id)


def _text(price: Decimal | None) -> str | None:
    return None if price is None else format_amount(price)
