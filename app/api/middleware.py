"""What happens around every request: the locality guard, error replies, safe headers and the log line."""

import logging
import time

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.context import Context
from app.api.locality import why_foreign
from app.api.problems import ApiError, as_api_error
from worker.store.jobs import is_id

log = logging.getLogger("bidpack.api")


class Envelope:
    def __init__(self, app: ASGIApp, context: Context) -> None:
        self._app = app
        self._context = context
        self._keys_seen = False

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        started, status = time.perf_counter(), None

        async def send_safely(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                headers = MutableHeaders(scope=message)
                headers.setdefault("X-Content-Type-Options", "nosniff")
                if scope["path"].startswith("/v1/"):
                    headers["Cache-Control"] = "no-store"
            await send(message)

        try:
            await self._guard(HTTPConnection(scope))
            await self._app(scope, receive, send_safely)
        except Exception as error:
            problem = as_api_error(error)
            # Its frames hold the upload, and would until the next full collection.
            error.__traceback__ = None
            if status is None:
                await problem.response()(scope, receive, send_safely)
        _log_request(scope, status, time.perf_counter() - started)

    async def _guard(self, request: HTTPConnection) -> None:
        """Keys are never removed, so Redis is asked only until one is seen. `access` asks every time."""
        if not self._keys_seen and (reason := why_foreign(request, self._context.settings)):
            self._keys_seen = await run_in_threadpool(self._context.keys.any_exist)
            if not self._keys_seen:
                raise ApiError(403, "not_local", reason)


def _log_request(scope: Scope, status: int | None, seconds: float) -> None:
    """Logs the route's template and our own ids: a path or a query can hold anything, a key included."""
    routine = (scope["method"] == "GET" and (status or 0) < 400) or scope["path"] == "/readyz"
    level = logging.DEBUG if routine else logging.INFO
    if log.isEnabledFor(level):
        ids = {name: value for name, value in scope.get("path_params", {}).items() if is_id(str(value))}
        details = {
            "method": scope["method"],
            "route": getattr(scope.get("route"), "path", None),
            "status": status,
            "milliseconds": round(1000 * seconds, 1),
        }
        ours = {name: ids[name] for name in ("job_id", "auction_id") if name in ids}
        log.log(level, "Request", extra=details | ours)
