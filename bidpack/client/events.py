"""Following a stream of server-sent events. A broken one is opened again."""

import json
from collections.abc import Callable, Iterator
from contextlib import closing
from typing import Any

import httpx

from bidpack.client.replies import read_reply
from bidpack.client.transport import Backoff, Transport
from bidpack.protocol.bidding import AuctionEvent

Event = dict[str, Any]


def follow(
    transport: Transport, path: str, is_last: Callable[[Event], bool], **params: Any
) -> Iterator[Event]:
    backoff = Backoff()
    while True:
        cause: object = "its event stream keeps closing"
        try:
            with closing(transport.send("GET", path, stream=True, params=params)) as response:
                for line in filter(lambda line: line.startswith("data:"), response.iter_lines()):
                    yield (event := json.loads(line.removeprefix("data:")))
                    if is_last(event):
                        return
                    backoff = Backoff()
        except (httpx.RequestError, json.JSONDecodeError) as error:
            cause = error
        if not backoff.pause(transport.retry_seconds):
            raise transport.unreachable(cause)


def auction_events(transport: Transport, path: str, **params: Any) -> Iterator[AuctionEvent]:
    for event in follow(transport, path, _has_closed, **params):
        yield read_reply(json.dumps(event), AuctionEvent)


def _has_closed(event: Event) -> bool:
    standing = event.get("feedback") or event["board"]
    return event["status"] == "closed" and not event["closing"] and not standing.get("stale")
