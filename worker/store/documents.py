"""Auctions and results as the gzipped JSON that Redis holds."""

import gzip
import json
import sys
from typing import NamedTuple, Self

from pydantic import BaseModel
from pydantic_core import to_json

from bidpack.model.auction import Auction
from bidpack.model.file_reading import Reading
from bidpack.model.limits import Limits
from bidpack.model.notice import Notice
from bidpack.model.options import Options
from bidpack.model.result import Result
from worker.store.records import Counts, Description

# A stored auction has passed the limits of its day, and must open under any later ones.
NO_LIMITS = Limits(
    max_bytes=sys.maxsize,
    max_bids=sys.maxsize,
    max_items=sys.maxsize,
    max_id_length=sys.maxsize,
    max_price_digits=sys.maxsize,
    max_quantity=sys.maxsize,
    max_rules=sys.maxsize,
    max_discounts=sys.maxsize,
)


class _Notes(BaseModel):
    """What the reader said of the upload, which the auction's JSON form has no place for."""

    reading: Reading | None
    warnings: list[Notice]


class Submission(NamedTuple):
    """An auction made ready to store as a job. Making one is slow for a large auction; storing it is not."""

    description: Description
    auction: bytes
    notes: bytes
    unpacked_size: int

    @classmethod
    def of(cls, auction: Auction, options: Options, auction_id: str | None = None) -> Self:
        """`options` replace the auction's own."""
        document = to_json(auction.to_dict() | {"options": options.given()})
        description = Description(
            name=auction.name,
            direction=auction.direction,
            auction_id=auction_id,
            counts=Counts.of(auction),
            options=options,
        )
        notes = _Notes(reading=auction.reading, warnings=auction.warnings)
        return cls(description, pack(document), to_json(notes), len(document))


def pack(text: bytes) -> bytes:
    return gzip.compress(text, compresslevel=1, mtime=0)


def unpack(packed: bytes) -> bytes:
    return gzip.decompress(packed)


def unpack_auction(packed: bytes, notes: bytes) -> Auction:
    auction = Auction.from_dict(json.loads(unpack(packed)), NO_LIMITS)
    said = _Notes.model_validate_json(notes)
    auction.reading, auction.warnings = said.reading, said.warnings
    return auction


def pack_result(result: Result) -> tuple[bytes, bytes]:
    """The result without its certificate, and the certificate: either is served without being parsed."""
    return pack(to_json(result, exclude={"certificate"})), pack(to_json(result.certificate))


def with_member(document: bytes, name: str, value: bytes) -> bytes:
    """A JSON object that is not empty, with one more member."""
    return b"".join((memoryview(document)[:-1], f',"{name}":'.encode(), value, b"}"))


def merged(first: bytes, second: bytes) -> bytes:
    """The members of two JSON objects, neither of them empty, as one."""
    return b",".join((memoryview(first)[:-1], memoryview(second)[1:]))
