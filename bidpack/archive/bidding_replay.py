"""Holding an auction's log to the rules of rounds and of live bidding."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta

from bidpack.archive.breaches import Change, bid_breaches, term_breaches
from bidpack.archive.layout import Archive, as_listed
from bidpack.archive.standing import Entry
from bidpack.model.errors import InputError, quoted
from bidpack.protocol.auctions import ListedItem, StandingBid
from bidpack.protocol.log import LogEntry


def struck_bids(archive: Archive) -> int:
    """How many binding bids a key has withdrawn, apart from those that an amendment left without a place."""
    binds, tokens, struck = archive.announcement.bidding == "live", _invitations(archive), 0
    for entry in archive.log.entries:
        binds |= entry.action == "round"
        if binds and entry.action == "withdraw" and entry.key not in tokens and not entry.cause:
            struck += len(entry.bids)
    return struck


def _invitations(archive: Archive) -> set[str]:
    return {entry.invitation for entry in archive.log.entries if entry.invitation}


class BiddingReplay:
    """`faults` must see each entry in turn."""

    def __init__(self, archive: Archive) -> None:
        self._setup, self._entries, self._tokens = (
            archive.announcement,
            archive.log.entries,
            _invitations(archive),
        )
        self._binds = self._setup.bidding == "live"
        self._shortlist: list[str] | None = None
        self._terms: dict[str | None, Entry] = {}
        # Which key or token brought a bid, by its position, or a bidder's terms: in the present round alone.
        self._came_with: dict[int | str | None, str | None] = {}
        # The standing bids, by their positions.
        self._of_bidder: dict[str | None, dict[int, Entry]] = defaultdict(dict)
        self._on_lots: dict[frozenset[str], dict[int, Entry]] = defaultdict(dict)

    def faults(self, index: int, deadline: datetime | None, lots: Mapping[str, ListedItem]) -> Iterator[str]:
        """`deadline` and `lots` are as they stood before that entry."""
        entry = self._entries[index]
        if entry.action == "round":
            self._binds, self._shortlist = True, entry.shortlist
            self._came_with.clear()
            if self._setup.bidding != "rounds":
                yield "the auction did not announce rounds"
        if entry.action == "extend":
            yield from self._extension_faults(index, deadline)
        if self._setup.bidding == "once":
            return
        if self._binds and entry.action in ("add", "withdraw", "terms") and not self._is_opening(index):
            try:
                yield from self._change_faults(index, self._catalogue(lots))
            except (InputError, KeyError) as error:
                yield f"it does not fit the auction: {error}"
            if entry.action == "add" and not self._is_extended(index, deadline):
                yield "it should have extended the deadline"
        self._follow(entry)

    def _change_faults(self, index: int, catalogue: dict[str, list[Entry]]) -> Iterator[str]:
        entry, is_own = self._entries[index], self._entries[index].key in self._tokens
        if is_own and self._shortlist is not None and entry.bidder not in self._shortlist:
            yield f"{quoted(entry.bidder)} was not on the round's shortlist"
        own = self._of_bidder[entry.bidder] if is_own else {}
        if entry.action == "withdraw" and is_own and not self._is_one_request(index, index + 1, "add"):
            yield "a bidder withdrew a binding bid"
        if entry.action == "terms" and own and not self._came_with_first_bids(index):
            old = self._terms.get(entry.bidder, {})
            yield from term_breaches(
                self._setup, catalogue, entry.bidder or "", old, entry.terms or {}
            ).values()
        if entry.action == "add" and (is_own or self._setup.has_bar):
            new, rivals = list(map(as_listed, entry.bids)), []
            replaced = list(map(as_listed, self._replaced_by(index)))
            if self._setup.has_bar:
                bundles = dict.fromkeys(frozenset(bid["items"]) for bid in new)
                rivals = [bid for lots in bundles for bid in self._on_lots[lots].values()] + replaced
            # A request's terms are logged after its bids, and hold for them.
            stated = [
                self._entries[at].terms
                for at in (index + 1, index + 2)
                if self._is_one_request(index, at, "terms")
            ]
            earlier = self._terms.get(entry.bidder) if self._sees(entry, entry.bidder) else None
            kept = [bid for position, bid in own.items() if self._sees(entry, position)]
            change = Change(new, replaced, kept, rivals, stated[0] if stated else earlier)
            yield from (breach.cause for breach in bid_breaches(self._setup, catalogue, change))

    def _extension_faults(self, index: int, deadline: datetime | None) -> Iterator[str]:
        entry, before = self._entries[index], self._entries[index - 1]
        if self._setup.bidding != "live":
            yield "only a live auction is extended"
        elif not (deadline and entry.closes_at and entry.closes_at > deadline):
            yield "it does not move the deadline later"
        elif entry.cause:
            if entry.time < deadline:
                yield "the service was back before the deadline"
        elif before.action != "add" or entry.closes_at != self._extended_to(before):
            yield "it is not the announced time after a bid"

    def _is_extended(self, index: int, deadline: datetime | None) -> bool:
        """True too if no extension was due, or if the auctioneer had closed it while the bid was read."""
        entry = self._entries[index]
        if not (entry.bids and deadline and self._extended_to(entry) > deadline + timedelta(milliseconds=1)):
            return True
        if self._is_action(index + 1, "extend"):
            return True
        close = next((later for later in self._entries[index:] if later.action == "close"), None)
        return close is not None and close.time < deadline

    def _extended_to(self, entry: LogEntry) -> datetime:
        return entry.time + timedelta(milliseconds=round(1000 * (self._setup.extend_seconds or 0)))

    def _sees(self, entry: LogEntry, what: int | str | None) -> bool:
        """What is sealed from a token is not held against it."""
        return not self._setup.sealed or self._came_with.get(what, entry.key) == entry.key

    def _is_opening(self, index: int) -> bool:
        return index == 1 and self._entries[0].time == self._entries[1].time

    def _replaced_by(self, index: int) -> list[StandingBid]:
        is_replacement = self._entries[index].key in self._tokens and self._is_one_request(
            index, index - 1, "withdraw"
        )
        return self._entries[index - 1].bids if is_replacement else []

    def _came_with_first_bids(self, index: int) -> bool:
        own = set(self._of_bidder[self._entries[index].bidder])
        adding = [at for at in (index - 1, index - 2) if self._is_one_request(index, at, "add")]
        return any(own <= set(self._entries[at].positions) and not self._replaced_by(at) for at in adding)

    def _is_action(self, index: int, action: str) -> bool:
        return 0 <= index < len(self._entries) and self._entries[index].action == action

    def _is_one_request(self, index: int, other: int, action: str) -> bool:
        if not self._is_action(other, action):
            return False
        first, second = self._entries[index], self._entries[other]
        return (first.key, first.time) == (second.key, second.time)

    def _follow(self, entry: LogEntry) -> None:
        bids = dict(zip(entry.positions, map(as_listed, entry.bids), strict=False))
        for position, bid in bids.items():
            for standing in (self._of_bidder[bid["bidder"]], self._on_lots[frozenset(bid["items"])]):
                if entry.action == "add":
                    standing[position] = bid
                else:
                    standing.pop(position, None)
        if entry.action == "add":
            self._came_with |= dict.fromkeys(bids, entry.key)
        if entry.action == "terms":
            self._terms[entry.bidder], self._came_with[entry.bidder] = entry.terms or {}, entry.key

    def _catalogue(self, lots: Mapping[str, ListedItem]) -> dict[str, list[Entry]]:
        items = [lot.model_dump(mode="json") for lot in lots.values()]
        return {"items": items, "bidders": self._setup.bidders, "criteria": self._setup.criteria, "rules": []}
