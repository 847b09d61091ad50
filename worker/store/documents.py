"""Auctions and results as the gzipped JSON that Redis holds."""

import gzip
import json
from typing import Any, NamedTuple, Self

from pydantic import BaseModel
from pydantic_core import to_json

from bidpack.model.auction import Auction
from bidpack.model.bid import TEXT_KEYS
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
    # Below version 3 these are kept apart, so that the JSON form stays one that earlier releases read.
    currency: str | None = None
    texts: dict[str, dict[str, Any]] = {}


class StoredAuction(NamedTuple):
    """A job's auction as Redis holds it."""

    packed: bytes
    notes: bytes

    @property
    def size(self) -> int:
        """About how many bytes it has when unpacked. Bids rarely pack tighter."""
        return 10 * len(self.packed)

    @property
    def has_texts(self) -> bool:
        return bool(_Notes.model_validate_json(self.notes).texts)

    def open(self) -> Auction:
        document, notes = json.loads(unpack(self.packed)), _Notes.model_validate_json(self.notes)
        if notes.texts:
            lots = (lot if isinstance(lot, dict) else {"id": lot} for lot in document["items"])
            document["items"] = [lot | notes.texts.get(lot["id"], {}) for lot in lots]
        auction = Auction.from_dict({"currency": notes.currency} | document, NO_LIMITS)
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
        form: dict[str, Any] = auction.to_dict() | {"options": options.given()}
        notes = _Notes(reading=auction.reading, warnings=auction.warnings)
        if auction.version < 3:
            notes.currency = form.pop("currency", None)
            notes.texts = _take_texts(form["items"]) if auction.has_text else {}
        document = to_json(form)
        description = Description(
            name=auction.name,
            direction=auction.direction,
            auction_id=auction_id,
            auction_revision=revision,
            scenario=auction.scenario,
            counts=Counts.of(auction),
            options=options,
        )
        return cls(description, StoredAuction(pack(document), to_json(notes)), len(document))


def _take_texts(items: list[Any]) -> dict[str, dict[str, Any]]:
    lots = (lot for lot in items if isinstance(lot, dict))
    return {lot["id"]: {key: lot.pop(key) for key in TEXT_KEYS if key in lot} for lot in lots}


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
