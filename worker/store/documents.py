"""Auctions and results as the gzipped JSON that Redis holds."""

import gzip
import json
from typing import NamedTuple, Self

from pydantic import BaseModel
from pydantic_core import to_json

from bidpack.model.auction import Auction
from bidpack.model.file_reading import Reading
from bidpack.model.limits import NO_LIMITS
from bidpack.model.notice import Notice
from bidpack.model.options import Options
from bidpack.model.result import Result
from bidpack.protocol.jobs import Counts, Description


class _Notes(BaseModel):
    """What the reader notes of the upload, which the auction's JSON form has no place for."""

    reading: Reading | None
    warnings: list[Notice]


class StoredAuction(NamedTuple):
    """A job's auction as Redis holds it."""

    packed: bytes
    notes: bytes

    @property
    def size(self) -> int:
        """About how many bytes it has when unpacked. Bids rarely pack tighter."""
        return 10 * len(self.packed)

    def open(self) -> Auction:
        auction = Auction.from_dict(json.loads(unpack(self.packed)), NO_LIMITS)
        notes = _Notes.model_validate_json(self.notes)
        auction.reading, auction.warnings = notes.reading, notes.warnings
        auction.names_accepted = True
        return auction


class Submission(NamedTuple):
    """An auction made ready to store as a job. Making one is slow for a large auction; storing it is not."""

    description: Description
    auction: StoredAuction
    unpacked_size: int

    @classmethod
    def of(
        cls, auction: Auction, options: Options, auction_id: str | None = None, revision: int | None = None
    ) -> Self:
        """`options` replace the auction's own. The last two say which open auction the bids are from."""
        document = to_json(auction.to_dict() | {"options": options.given()})
        description = Description(
            name=auction.name,
            direction=auction.direction,
            auction_id=auction_id,
            auction_revision=revision,
            scenario=auction.scenario,
            counts=Counts.of(auction),
            options=options,
        )
        notes = _Notes(reading=auction.reading, warnings=auction.warnings)
        return cls(description, StoredAuction(pack(document), to_json(notes)), len(document))


def pack(text: bytes) -> bytes:
    return gzip.compress(text, compresslevel=1, mtime=0)


def unpack(packed: bytes) -> bytes:
    return gzip.decompress(packed)


def pack_result(result: Result) -> tuple[bytes, bytes]:
    """The result without its certificate, and the certificate: either is served without being parsed."""
    return pack(to_json(result, exclude={"certificate"})), pack(to_json(result.certificate))


def with_member(document: bytes, name: str, value: bytes) -> bytes:
    """A JSON object that is not empty, with one more member."""
    return b"".join((memoryview(document)[:-1], f',"{name}":'.encode(), value, b"}"))


def merged(first: bytes, second: bytes) -> bytes:
    """The members of two JSON objects, neither of them empty, as one."""
    return b",".join((memoryview(first)[:-1], memoryview(second)[1:]))
