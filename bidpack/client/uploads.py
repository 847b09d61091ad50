"""Turning an auction, or a file of bids, into the parts of a request."""

import json
from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from numbers import Integral
from typing import Any, cast

from bidpack.formats.source import Source, each_source, name_of, raw_bytes
from bidpack.model.auction import Auction
from bidpack.model.bid import Bid
from bidpack.model.changes import Changes, as_in_json
from bidpack.model.json_form import bid_to_dict
from bidpack.model.limits import DEFAULT_LIMITS
from bidpack.model.options import Options

Upload = Auction | Mapping[str, Any] | Source | Sequence[Source]
"""An auction, its JSON form, or one or several files in any format, each a path, bytes or a binary stream."""

Bids = Upload | list[Mapping[str, Any] | Bid]


def bid_parts(bids: Bids, options: Mapping[str, Any]) -> dict[str, Any]:
    entries: list[Any] = list(bids) if isinstance(bids, list | tuple) else []
    if isinstance(bids, list | tuple) and all(isinstance(entry, Mapping | Bid) for entry in entries):
        bids = {"bids": [bid_to_dict(bid) if isinstance(bid, Bid) else bid for bid in entries]}
    return upload_parts(cast(Upload, bids), options)


def upload_parts(upload: Upload, options: Mapping[str, Any], **second_files: Source | None) -> dict[str, Any]:
    """All is read into memory, so that a repeated request sends the same bytes."""
    if isinstance(options.get("feedback"), list | tuple | set):
        options = {**options, "feedback": ",".join(options["feedback"])}
    if isinstance(upload, Auction):
        upload = upload.to_dict(as_submitted=True)
    sources = each_source(to_json(upload) if isinstance(upload, Mapping) else upload)
    second = [(field, source) for field, source in second_files.items() if source is not None]
    if len(sources) == 1 and not second:
        return {"content": raw_bytes(sources[0], DEFAULT_LIMITS), "params": options}
    fields = [*(("file", source) for source in sources), *second]
    files = [
        (field, (name_of(source) or None, raw_bytes(source, DEFAULT_LIMITS))) for field, source in fields
    ]
    return {"files": files, "params": options}


def changes_body(**changes: Any) -> bytes:
    """The body of a request for a scenario, without the unused keys, which an older service would refuse."""
    body = {key: as_in_json(key, value) for key, value in changes.items()}
    return to_json(
        {key: value for key, value in body.items() if value not in (None, Changes.model_fields[key].default)}
    )


def to_json(document: Mapping[str, Any]) -> bytes:
    return json.dumps(document, default=_plain, separators=(",", ":")).encode()


def _plain(value: object) -> object:
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Options):
        return value.given()
    raise TypeError(f"an auction cannot hold a {type(value).__name__}")
