"""What happens around every request: locality, HEAD, the prefix, error replies, headers and the log."""

import logging
import time
from collections.abc import Iterator
from contextlib import suppress

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect, HTTPConnection
from starlette.routing import Match
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.context import Context
from app.api.locality import why_foreign
from app.api.problems import ApiError, as_api_error
from app.api.visit import Visit, current_visit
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
        started, status, is_head = time.perf_counter(), None, scope["method"] == "HEAD"
        # A proxy may strip the prefix or not; the router needs it there.
        prefix = scope.get("root_path", "")
        path = (
            scope["path"].removeprefix(prefix)
            if f"{scope['path']}/".startswith(f"{prefix}/")
            else scope["path"]
        )
        scope = {**scope, "method": "GET" if is_head else scope["method"], "path": prefix + path}
        request = HTTPConnection(scope)
        current_visit.set(visit := Visit())

        async def send_safely(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                headers = MutableHeaders(scope=message)
                headers.setdefault("X-Content-Type-Options", "nosniff")
                if path.startswith("/v1/"):
                    headers["Cache-Control"] = "no-store"
                if status == 405:
                    # Within the static files, no route matches.
                    headers["Allow"] = ", ".join(_allowed_methods(scope)) or "GET, HEAD"
            elif is_head:
                # Without waiting for the rest of a stream, which may take an hour.
                await send({"type": "http.response.body"})
                raise ClientDisconnect
            await send(message)

        try:
            with visit.uploads, self._context.intake.expecting(request, path):
                await self._guard(request)
                await self._app(scope, receive, send_safely)
        except Exception as error:
            problem = as_api_error(error)
            # Its frames hold the upload, and would until the next full collection.
            error.__traceback__ = None
            if status is None:
                with suppress(ClientDisconnect):
                    await problem.response()(scope, receive, send_safely)
        _log_request(scope, path, status, time.perf_counter() - started)

    async def _guard(self, request: HTTPConnection) -> None:
        """Keys are never removed, so Redis is asked only until one is seen. `access` asks every time."""
        if not self._keys_seen and (reason := why_foreign(request, self._context.settings)):
            self._keys_seen = await run_in_threadpool(self._context.keys.any_exist)
            if not self._keys_seen:
                raise ApiError(403, "not_local", reason)


def _allowed_methods(scope: Scope) -> Iterator[str]:
    """Starlette names only those of the first route that has the path."""
    for method in ("GET", "POST", "PUT", "PATCH", "DELETE"):
        probe = {**scope, "method": method}
        if any(route.matches(probe)[0] == Match.FULL for route in scope["app"].routes):
            yield from ("GET", "HEAD") if method == "GET" else (method,)


def _log_request(scope: Scope, path: str, status: int | None, seconds: float) -> None:
    """Logs the route's template and our own ids: a path or a query can hold anything, a key included."""
    routine = (scope["method"] == "GET" and (status or 0) < 400) or path == "/readyz"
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
