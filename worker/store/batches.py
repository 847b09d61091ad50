"""Bids for an open auction, cut into parts that keep nobody else waiting."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple, Self

from pydantic_core import to_json

_Bid = dict[str, Any]

# An id, a bidder and each item cost Redis a command or two, and another request may wait for several parts.
_NAMES_IN_A_PART = 1500
_POSITION = re.compile(r"[0-9]{1,12}(-[0-9]{1,12})?")


class BatchPart(NamedTuple):
    """As many bids as Redis stores in some milliseconds. A script takes JSON faster than many arguments."""

    ids: bytes
    """For each bid its id, or false if it is to get one."""
    entries: bytes
    """Each bid as a JSON text of its own."""
    given_ids: bytes
    """As an object's keys, the ids in the whole batch that a bid of this part might otherwise get."""
    bidders: bytes
    """How many of the bids each named bidder makes."""
    items: bytes
    """How many of the bids want each item."""


class Batch(NamedTuple):
    """Bids made ready to store."""

    parts: list[BatchPart]
    own_bidders: int
    currency: str

    @classmethod
    def of(cls, bids: Sequence[_Bid], listed: Sequence[str], currency: str) -> Self:
        """`bids` are in their JSON form. `listed` are the items of an auction that is being created."""
        given = to_json({bid["id"]: True for bid in bids if _POSITION.fullmatch(bid.get("id", ""))})
        parts = [
            _part([], listed[start : start + _NAMES_IN_A_PART], given)
            for start in range(0, len(listed), _NAMES_IN_A_PART)
        ]
        parts += [_part(group, [], given) for group in _groups(bids)]
        return cls(parts, sum(bid["bidder"] is None for bid in bids), currency)

    @property
    def weight(self) -> int:
        return sum(len(part.entries) for part in self.parts)


def _groups(bids: Sequence[_Bid]) -> Iterator[list[_Bid]]:
    """At least one, even of no bids."""
    group: list[_Bid] = []
    names = 0
    for bid in bids:
        if names >= _NAMES_IN_A_PART:
            yield group
            group, names = [], 0
        group.append(bid)
        names += 2 + len(bid["items"]) + len(bid["xor_groups"])
    yield group


def _part(bids: list[_Bid], listed: Sequence[str], given_ids: bytes) -> BatchPart:
    ids = [bid.get("id", False) for bid in bids]
    return BatchPart(
        ids=to_json(ids),
        entries=to_json([to_json(bid) for bid in bids]),
        given_ids=given_ids if False in ids else b"{}",
        bidders=to_json(dict(Counter(bid["bidder"] for bid in bids if bid["bidder"] is not None))),
        items=to_json(dict(Counter(chain(listed, *(bid["items"] for bid in bids))))),
    )
