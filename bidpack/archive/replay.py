"""Going through an auction's log, to the lots and bids that stood at its close."""

import json
from collections.abc import Iterator
from datetime import datetime, timedelta
from hashlib import sha256
from itertools import chain
from typing import Any

from bidpack.archive import layout
from bidpack.archive.bidding_replay import BiddingReplay
from bidpack.archive.layout import Archive, as_listed
from bidpack.model.errors import quoted
from bidpack.protocol.auctions import StandingBid
from bidpack.protocol.log import LogEntry
from bidpack.protocol.terms import StatedTerms

Faults = Iterator[str]

# The store keeps its times in whole milliseconds.
_TICK = timedelta(milliseconds=1)


def bids_sha256(bids: list[dict[str, Any]]) -> str:
    """The hash in a bidder's receipt. `bids` are in the form in which they are listed."""
    return sha256_of([{key: value for key, value in bid.items() if key != "id"} for bid in bids])


def sha256_of(document: object) -> str:
    canonical = json.dumps(document, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
    return sha256(canonical.encode()).hexdigest()


def moment(time: datetime) -> str:
    return time.isoformat(timespec="milliseconds").replace("+00:00", "Z")


class Replay:
    """`faults` are the places where the log contradicts itself, or the archive's other files."""

    def __init__(self, archive: Archive) -> None:
        self.lots = {lot.id: lot for lot in archive.announcement.items}
        self.deadline = archive.announcement.closes_at
        self.close: LogEntry | None = None
        self.accepted: list[StandingBid] = []
        self.added_by: list[LogEntry] = []
        """For each accepted bid, by its position."""
        self.withdrawn_by: dict[int, LogEntry] = {}
        self.terms_by: dict[str, LogEntry] = {}
        """For each bidder, its latest statement of its own terms."""
        self.awards: list[str | None] = []
        self.round = 1
        bidding = BiddingReplay(archive)
        self.faults = [
            f"log entry {number}, {entry.action} at {moment(entry.time)}: {fault}"
            for number, entry in enumerate(archive.log.entries, 1)
            for fault in chain(bidding.faults(number - 1, self.deadline, self.lots), self._apply(entry))
        ]
        self.faults += self._against_files(archive)

    def standing(self) -> list[StandingBid]:
        """In the order in which they were received, which settles ties."""
        positions = (at for at in range(len(self.accepted)) if at not in self.withdrawn_by)
        return [self.accepted[at] for at in sorted(positions, key=lambda at: self.added_by[at].time)]

    def terms(self) -> dict[str, dict[str, Any]]:
        return {bidder: entry.terms for bidder, entry in self.terms_by.items() if entry.terms}

    def _apply(self, entry: LogEntry) -> Faults:
        if entry.action in ("add", "withdraw", "terms", "amend"):
            if self.close:
                yield "it comes after the close"
            if self.deadline and entry.time > self.deadline:
                yield f"it is after the deadline, {moment(self.deadline)}"
            if len(entry.bids) != len(entry.positions):
                yield "it does not have a position for each bid"
        match entry.action:
            case "add":
                yield from self._add(entry)
            case "withdraw":
                yield from self._withdraw(entry)
            case "terms":
                yield from self._state_terms(entry)
            case "amend":
                yield from self._amend(entry)
            case "close":
                yield from self._close(entry)
            case "round":
                yield from self._open_round(entry)
            case "extend":
                self.deadline = entry.closes_at or self.deadline
            case "award":
                self.awards.append(entry.job_id)
                if not self.close:
                    yield "it comes before the close"

    def _add(self, entry: LogEntry) -> Faults:
        first = len(self.accepted)
        if entry.positions != list(range(first, first + len(entry.bids))):
            yield "its bids do not follow those of the entries before it, so some are missing"
        if entry.sha256 and entry.sha256 != bids_sha256(list(map(as_listed, entry.bids))):
            yield "its bids are not those of its receipt's hash"
        self.accepted += entry.bids
        self.added_by += [entry] * len(entry.bids)

    def _withdraw(self, entry: LogEntry) -> Faults:
        for position, bid in zip(entry.positions, entry.bids, strict=False):
            is_there = 0 <= position < len(self.accepted) and self.accepted[position] == bid
            if not is_there or position in self.withdrawn_by:
                yield f"bid {quoted(bid.id)} was not standing"
            self.withdrawn_by[position] = entry

    def _state_terms(self, entry: LogEntry) -> Faults:
        if (
            entry.bidder is None
            or not isinstance(entry.terms, dict)
            or entry.terms.keys() - StatedTerms.model_fields.keys()
        ):
            yield "it does not have a bidder and the terms that a bidder can state"
        elif entry.sha256 != sha256_of(entry.terms):
            yield "its terms are not those of its receipt's hash"
        else:
            self.terms_by[entry.bidder] = entry

    def _amend(self, entry: LogEntry) -> Faults:
        if (amendment := entry.amendment) is None:
            yield "it does not say what was amended"
            return
        if amendment.closes_at and self.deadline and amendment.closes_at < self.deadline:
            yield "it moves the deadline earlier"
        self.deadline = amendment.closes_at or self.deadline
        for name in amendment.removed:
            self.lots.pop(name, None)
        self.lots |= {lot.id: lot for lot in (*amendment.changed, *amendment.added)}

    def _open_round(self, entry: LogEntry) -> Faults:
        if self.close is None or entry.time < self.close.time:
            yield "the round before it was not closed"
        if self.awards:
            yield "it comes after an award"
        self.round, self.close, self.deadline = self.round + 1, None, entry.closes_at

    def _close(self, entry: LogEntry) -> Faults:
        if self.close:
            yield "the auction was closed already"
        if self.deadline and entry.time > self.deadline + _TICK:
            yield f"it is after the deadline, {moment(self.deadline)}"
        changes = (*self.added_by, *self.withdrawn_by.values(), *self.terms_by.values())
        if any(change.time > entry.time for change in changes):
            yield "bids changed after this time"
        self.close = entry

    def _against_files(self, archive: Archive) -> Faults:
        if self.close is None or self.close.time != archive.manifest.closed_at:
            yield f"the log does not have the close that {layout.MANIFEST} names"
        if archive.manifest.award_job_id != (self.awards[-1] if self.awards else None):
            yield f"the last award in the log is not the one that {layout.MANIFEST} names"
        if archive.amendments != [entry.amendment for entry in archive.log.entries if entry.amendment]:
            yield f"{layout.AMENDMENTS} does not have the amendments of the log"
        if archive.lots != list(self.lots.values()):
            yield f"{layout.LOTS} does not have the lots that the announcement and the amendments give"
        replayed = [(as_listed(bid), at not in self.withdrawn_by) for at, bid in enumerate(self.accepted)]
        if [(as_listed(bid), bid.standing) for bid in archive.bids] != replayed:
            yield f"{layout.BIDS} does not have the bids of the log"
