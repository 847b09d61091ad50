"""Bids for an open auction, cut into parts that keep nobody else waiting."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple, Self

from pydantic_core import to_json

from worker.store.bidder_terms import Statement

BidEntry = dict[str, Any]
"""A bid in its JSON form, as it is stored."""

POSITION = re.compile(r"[0-9]{1,12}(-[0-9]{1,12})?")
"""The id that a bid gets if an API key sends it without one."""

# An id, a bidder and each item cost Redis a command or two, and another request may wait for several parts.
_NAMES_IN_A_PART = 1500


class Batch(NamedTuple):
    """Bids made ready to store. Each part has as many as Redis stores in some milliseconds."""

    parts: list[bytes]
    currency: str | None
    statements: Sequence[Statement] = ()
    """The terms that came with the bids."""

    @classmethod
    def of(cls, bids: Sequence[BidEntry], listed: Sequence[str], currency: str | None) -> Self:
        """`listed` are the items of an auction that is being created."""
        given = [bid["id"] for bid in bids if POSITION.fullmatch(bid.get("id", ""))]
        parts = [
            batch_part([], listed=listed[start : start + _NAMES_IN_A_PART])
            for start in range(0, len(listed), _NAMES_IN_A_PART)
        ]
        return cls(parts + [batch_part(group, given) for group in _groups(bids)], currency)

    def bids(self) -> Iterator[BidEntry]:
        return chain.from_iterable(map(bids_in, self.parts))


def batch_part(bids: Sequence[BidEntry], given_ids: Sequence[str] = (), listed: Sequence[str] = ()) -> bytes:
    """What `lua/lib/batches.lua` takes. A script reads JSON faster than many arguments.

    `given_ids` are the ids in the whole batch that a bid without one might otherwise get.
    """
    ids = [bid.get("id", False) for bid in bids]
    part = {
        "ids": ids,
        "given_ids": dict.fromkeys(given_ids if False in ids else (), True),
        "bidders": [bid["bidder"] or False for bid in bids],
        # How many of the bids want each item, and one more if it is listed.
        "items": dict(Counter(chain(listed, *(bid["items"] for bid in bids)))),
        "entries": [to_json(bid) for bid in bids],
    }
    return to_json(part)


def bids_in(part: bytes) -> list[BidEntry]:
    return [json.loads(entry) for entry in json.loads(part)["entries"]]


def _groups(bids: Sequence[BidEntry]) -> Iterator[list[BidEntry]]:
    """At least one, even of no bids."""
    group: list[BidEntry] = []
    names = 0
    for bid in bids:
        if names >= _NAMES_IN_A_PART:
            yield group
            group, names = [], 0
        group.append(bid)
        names += 2 + len(bid["items"]) + len(bid["xor_groups"])
    yield group
