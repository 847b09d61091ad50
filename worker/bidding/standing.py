"""The standing bids of a live auction as an `Auction`. A warm worker reads only those that are new to it."""

import json
from hashlib import sha256
from typing import Any, NamedTuple

from pydantic_core import to_json

from bidpack.archive.standing import standing_auction
from bidpack.model.auction import Auction
from bidpack.model.bid import Bid
from worker.store.auction_records import Snapshot
from worker.store.feedback import Basis, Leading

# A larger auction is not kept, since a worker is to hold little between its jobs.
_MAX_KEPT_BIDS = 50_000

Entry = dict[str, Any]


class StandingBids(NamedTuple):
    auction: Auction
    owners: list[str | None]
    """Each bid's bidder as it is stored: None for a bid that is its own bidder."""
    quoted: Bid | None


class _Read(NamedTuple):
    snapshot: Snapshot
    auction: Auction
    bids: dict[int, Bid]
    """By position."""


class BidReader:
    def __init__(self) -> None:
        self._last: _Read | None = None

    def read(self, snapshot: Snapshot, quoted: Entry | None) -> StandingBids:
        """`quoted` is a bid that has not been made."""
        entries = json.loads(snapshot.bids)
        owners, positions = [entry["bidder"] for entry in entries], snapshot.positions
        # Read with the others, a quoted bid gets its lots' steps, and its bidder's terms take part.
        extra = [quoted | {"id": _free_id(entries)}] if quoted else []
        if last := self._if_alike(snapshot):
            new = {at: entry for at, entry in zip(positions, entries, strict=True) if at not in last.bids}
            further = _auction_of(snapshot, [*new.values(), *extra]).bids if new or extra else ()
            known = last.bids | dict(zip(new, further, strict=False))
            auction = last.auction.varied(bids=tuple(map(known.__getitem__, positions)))
        else:
            whole = _auction_of(snapshot, entries + extra)
            auction, further = whole.varied(bids=whole.bids[: len(entries)]), whole.bids
        if len(entries) <= _MAX_KEPT_BIDS:
            self._last = _Read(snapshot, auction, dict(zip(positions, auction.bids, strict=True)))
        return StandingBids(auction, owners, further[-1] if quoted else None)

    def _if_alike(self, snapshot: Snapshot) -> _Read | None:
        """The last reading, if only the bids can differ. Terms and unlisted lots come and go with bids."""
        last, setup = self._last, snapshot.auction
        if last is None or last.snapshot.auction.id != setup.id or not setup.items_declared:
            return None
        has_terms = snapshot.terms or last.snapshot.terms or last.auction.bidders
        return last if last.snapshot.catalogue == snapshot.catalogue and not has_terms else None


def _auction_of(snapshot: Snapshot, entries: list[Entry]) -> Auction:
    catalogue = json.loads(snapshot.catalogue)
    return standing_auction(snapshot.auction, catalogue, entries, snapshot.terms, checks_rules=False)


def _free_id(entries: list[Entry]) -> str:
    taken = {entry["id"] for entry in entries}
    return next(name for number in range(len(taken) + 1) if (name := f"q{number}") not in taken)


def basis_of(snapshot: Snapshot) -> Basis:
    content = repr((snapshot.positions, snapshot.terms)).encode() + snapshot.catalogue
    return Basis(max(snapshot.positions, default=-1) + 1, sha256(content).hexdigest())


def as_it_was(snapshot: Snapshot, leading: Leading) -> Snapshot | None:
    """The snapshot that a provisional award was of. None unless all that has happened since is new bids."""
    if leading.basis is None:
        return None
    entries = zip(snapshot.positions, json.loads(snapshot.bids), strict=True)
    earlier = {position: entry for position, entry in entries if position < leading.basis.length}
    auction = snapshot.auction.model_copy(update={"revision": leading.state.revision})
    before = snapshot._replace(auction=auction, positions=list(earlier), bids=to_json(list(earlier.values())))
    return before if basis_of(before) == leading.basis else None
