"""Turning an auction, or a file of bids, into the parts of a request."""

import json
from collections.abc import Mapping
from decimal import Decimal
from numbers import Integral
from typing import Any

from bidpack.formats.source import Source, raw_bytes
from bidpack.model.auction import Auction
from bidpack.model.limits import DEFAULT_LIMITS
from bidpack.model.options import Options

Upload = Auction | Mapping[str, Any] | Source
"""An auction, its JSON form, or a file in any format: a path, bytes or a binary stream."""


def upload_parts(upload: Upload, reserves: Source | None, options: Mapping[str, Any]) -> dict[str, Any]:
    """All is read into memory, so that a repeated request sends the same bytes."""
    if isinstance(upload, Auction):
        upload = upload.to_dict(as_submitted=True)
    content = to_json(upload) if isinstance(upload, Mapping) else raw_bytes(upload, DEFAULT_LIMITS)
    if reserves is None:
        return {"content": content, "params": options}
    files = {"file": content, "reserves": raw_bytes(reserves, DEFAULT_LIMITS)}
    return {"files": files, "params": options}


def to_json(document: Mapping[str, Any]) -> bytes:
    return json.dumps(document, default=_plain, separators=(",", ":")).encode()


def _plain(value: object) -> object:
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Options):
        return value.given()
    raise TypeError(f"an auction cannot hold a {type(value).__name__}")
