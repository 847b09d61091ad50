"""A job's progress as server-sent events."""

import math
import re
import time
from collections.abc import AsyncIterator
from contextlib import aclosing, suppress
from typing import Annotated, Any

from fastapi import Header, Response
from fastapi.sse import KEEPALIVE_COMMENT, EventSourceResponse, format_sse_event
from pydantic import WithJsonSchema
from redis import RedisError
from starlette.concurrency import run_in_threadpool
from starlette.responses import StreamingResponse

from app.api.access import api_router
from app.api.context import AppContext
from app.api.job_service import MyJobs
from app.api.problems import problems
from app.api.routes.jobs import JobId
from app.api.watcher import Watcher
from bidpack.model.gap import headroom
from bidpack.model.result import Progress
from bidpack.protocol.jobs import JobEvent, Status
from worker.store.jobs import Jobs, NoSuchJobError

router = api_router("jobs")

_KEEPALIVE_SECONDS = 15


_OVER = {"description": "`Last-Event-ID` is that of the last event, so an EventSource stops reconnecting."}
_LAST_ID = "end"

_LastEventId = Annotated[
    str | None,
    WithJsonSchema({"type": "string"}),
    Header(alias="Last-Event-ID", description="The `id` of an event. The stream then goes on after it."),
]


def event_stream(model: str) -> dict[str, Any]:
    """The documentation of a reply whose events each have that model as their data."""
    data = {
        "type": "string",
        "contentMediaType": "application/json",
        "contentSchema": {"$ref": f"#/components/schemas/{model}"},
    }
    event = {"type": "object", "properties": {"data": data, "id": {"type": "string"}}}
    return {
        "description": f"Unnamed events. The data of each is a `{model}`.",
        "content": {"text/event-stream": {"schema": event}},
    }


@router.get(
    "/jobs/{job_id}/events",
    response_class=StreamingResponse,
    responses={200: event_stream("JobEvent"), 204: _OVER, **problems(404)},
)
async def stream_events(
    context: AppContext, jobs: MyJobs, job_id: JobId, last_id: _LastEventId = None
) -> Response:
    """The job's progress from its start, then each change as it happens.

    The last event has a final status. A stream that closes without one was interrupted: open it again.
    """
    job = await run_in_threadpool(jobs.store.get, job_id)
    if job.has_ended and last_id == _LAST_ID:
        return Response(status_code=204)
    events = _stream(context.watcher, _Follower(jobs.store, job_id, last_id or ""))
    return EventSourceResponse(events, headers={"X-Accel-Buffering": "no"})


class _Follower:
    """Remembers how much of a job's history has been sent. An event's id says the same: ATTEMPT-POINTS."""

    def __init__(self, store: Jobs, job_id: str, last_id: str) -> None:
        self.job_id = job_id
        self.ended = False
        self._store = store
        position = re.fullmatch("([0-9]{1,9})-([0-9]{1,9})", last_id)
        self._attempt, self._points_sent = map(int, position.groups()) if position else (0, 0)
        self._last: JobEvent | None = None

    def news(self) -> list[tuple[str, JobEvent]]:
        """The new events, each with its id."""
        job = self._store.get(self.job_id)
        if job.attempts != self._attempt:
            self._attempt, self._points_sent = job.attempts, 0
        # The history may have grown since the job was read; later points wait for the next round.
        reached = job.progress.seconds if job.progress else -1
        points = [point for point in self._store.history(job, self._points_sent) if point.seconds <= reached]
        events = [
            (f"{self._attempt}-{sent}", _event("running", point))
            for sent, point in enumerate(points, self._points_sent + 1)
            if point != job.progress
        ]
        self._points_sent += len(points)
        self.ended = job.has_ended
        latest_id = _LAST_ID if self.ended else f"{self._attempt}-{self._points_sent}"
        events.append((latest_id, _event(job.status, job.progress)))
        news = [(event_id, event) for event_id, event in events if event != self._last]
        self._last = events[-1][1]
        return news


def _event(status: Status, progress: Progress | None) -> JobEvent:
    if progress is None:
        return JobEvent(status=status)
    return JobEvent(status=status, headroom=headroom(progress.objective, progress.bound), **dict(progress))


async def _stream(watcher: Watcher, follower: _Follower) -> AsyncIterator[bytes]:
    last_sent = time.monotonic()
    with suppress(NoSuchJobError, RedisError):
        async with aclosing(watcher.changes(follower.job_id, math.inf)) as changes:
            async for _ in changes:
                news = await run_in_threadpool(follower.news)
                if news or time.monotonic() > last_sent + _KEEPALIVE_SECONDS:
                    last_sent = time.monotonic()
                    events = (format_sse_event(data_str=event.model_dump_json(), id=at) for at, event in news)
                    yield b"".join(events) or KEEPALIVE_COMMENT
                if follower.ended:
                    return
