"""`Idempotency-Key`: a retried request gets the first one's answer."""

import json
from hashlib import sha256
from typing import Annotated, NamedTuple

from fastapi import Depends, Header, Request
from pydantic import WithJsonSchema
from starlette.concurrency import run_in_threadpool

from app.api.access import AnyCaller
from worker.store.jobs import Idempotency

_MAX_KEY_LENGTH = 255

_Content = bytes | str | tuple["_Content", ...] | None

_KeyHeader = Annotated[
    str | None,
    WithJsonSchema({"type": "string", "minLength": 1, "maxLength": _MAX_KEY_LENGTH}),
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=_MAX_KEY_LENGTH,
        description="Any unique text. A repeat of the request with the same key changes nothing.",
    ),
]


class Retryable(NamedTuple):
    """A request that may carry a key. Each tenant and invitation has its own, for all routes."""

    key: str | None
    owner: str
    target: bytes

    async def identify(self, *contents: _Content) -> Idempotency:
        """What the scripts need. `contents` are the uploaded files, since a multipart boundary varies."""
        if self.key is None:
            return Idempotency()
        fingerprint = await run_in_threadpool(_fingerprint, self.target, *contents)
        name = sha256(self.key.encode()).hexdigest()
        return Idempotency(f"bidpack:tenant:{self.owner}:idempotency:{name}", fingerprint)


def _fingerprint(target: bytes, *contents: _Content) -> str:
    # Stored fingerprints are of a file and its reserves, so what follows counts only if it is there.
    parts = (target, *(contents if any(contents[2:]) else contents[:2]))
    return _digest(parts).hex()


def _digest(content: _Content) -> bytes:
    if isinstance(content, tuple):
        return sha256(b"".join(map(_digest, content))).digest()
    return sha256(content.encode() if isinstance(content, str) else content or b"").digest()


async def _retryable(request: Request, caller: AnyCaller, key: _KeyHeader = None) -> Retryable:
    query = sorted((name, value) for name, value in request.query_params.items() if name != "wait")
    owner = f"{caller.tenant}:invitation:{caller.id}" if caller.invitee else caller.tenant
    return Retryable(key, owner, json.dumps([request.scope["path"], query]).encode())


Idempotent = Annotated[Retryable, Depends(_retryable)]
