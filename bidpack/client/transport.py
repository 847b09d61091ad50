"""Requests that are repeated until they get an answer, and replies turned into models or errors."""

import random
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any
from urllib.parse import quote
from uuid import uuid4

import httpx
from pydantic import BaseModel, ValidationError, create_model

from bidpack.client.errors import ServiceError, UnreachableError
from bidpack.client.replies import Model, read_reply
from bidpack.model.errors import Choice, InputError, Problem, quoted

_KEY_HEADER = "Idempotency-Key"
_PASSING_STATUSES = (429, 502, 503, 504)
_LOOPBACK = ("127.0.0.1", "::1", "localhost")
_FIRST_PAUSE = 0.1
_LONGEST_PAUSE = 5.0
# A service that has never answered is more likely misaddressed than restarting.
_FIRST_CONTACT_SECONDS = 1.0
_PAGE_SIZE = 500


def segment(identifier: str) -> str:
    """An id as one segment of a path, whatever it contains."""
    # A proxy would resolve these to another route: `.../bids/..` is the auction itself.
    if identifier in ("", ".", ".."):
        raise InputError([Problem("id", f"{quoted(identifier)} cannot be an id")])
    return quote(str(identifier), safe="")


class Backoff:
    """Growing pauses, for a limited time from the first."""

    def __init__(self) -> None:
        self._first: float | None = None
        self._pause = _FIRST_PAUSE

    def pause(self, patience: float, at_least: float = 0) -> bool:
        """False, at once, if the pause would outlast `patience` seconds."""
        now = time.monotonic()
        self._first = self._first or now
        seconds = max(at_least, self._pause * random.uniform(0.5, 1))
        if now + seconds > self._first + patience:
            return False
        time.sleep(seconds)
        self._pause = min(2 * self._pause, _LONGEST_PAUSE)
        return True


class Transport:
    def __init__(self, url: str, api_key: str | None, timeout: float, retry_seconds: float) -> None:
        base = _base_url(url)
        if api_key and not (api_key.isascii() and api_key.isprintable()):
            raise InputError([Problem("api_key", "the key has characters that no key has")])
        self.timeout, self.retry_seconds = timeout, retry_seconds
        self.shown_url = str(base.copy_with(userinfo=b""))
        headers = {"Authorization": f"Bearer {api_key}"} if api_key else {}
        # A proxy from the environment cannot reach this machine's loopback.
        self.http = httpx.Client(base_url=base, headers=headers, trust_env=base.host not in _LOOPBACK)
        self._has_answered = False

    def send(self, method: str, path: str, *, stream: bool = False, **parts: Any) -> httpx.Response:
        """Only for requests that are safe to repeat. Raises for any reply but a success."""
        params = {name: value for name, value in parts.pop("params", {}).items() if value is not None}
        timeout = self.timeout + params.get("wait", 0)
        backoff, may_be_deleted = Backoff(), False
        while True:
            request = self.http.build_request(method, path, params=params, timeout=timeout, **parts)
            try:
                response = self.http.send(request, stream=stream)
                self._has_answered = True
                if response.is_success or (may_be_deleted and response.status_code == 404):
                    return response
                response.read()
            except httpx.RequestError as error:
                if not backoff.pause(self._patience(error)):
                    raise self.unreachable(error) from error
            else:
                is_passing = response.status_code in _PASSING_STATUSES
                if not (is_passing and backoff.pause(self.retry_seconds, _retry_after(response))):
                    raise _service_error(response)
            may_be_deleted = method == "DELETE" and _KEY_HEADER not in request.headers

    def _patience(self, error: httpx.RequestError) -> float:
        is_unknown = isinstance(error, httpx.ConnectError) and not self._has_answered
        return min(self.retry_seconds, _FIRST_CONTACT_SECONDS) if is_unknown else self.retry_seconds

    def once(self, method: str, path: str, idempotency_key: str | None, **parts: Any) -> httpx.Response:
        """A request whose every attempt carries one key, so that it takes effect once."""
        return self.send(method, path, headers={_KEY_HEADER: idempotency_key or uuid4().hex}, **parts)

    def pages(self, path: str, member: str, model: type[Model], **params: Any) -> Iterator[Model]:
        """Every entry of a listing, fetched a page at a time."""
        cursor = None
        while True:
            response = self.send("GET", path, params={**params, "cursor": cursor, "limit": _PAGE_SIZE})
            page = parse(response, _page_of(member, model))
            yield from getattr(page, member)
            if (cursor := page.next_cursor) is None:
                return

    def unreachable(self, cause: object) -> UnreachableError:
        return UnreachableError(f"No answer from {self.shown_url}: {str(cause) or type(cause).__name__}")


class _Page(BaseModel):
    next_cursor: str | None


@cache
def _page_of(member: str, model: Any) -> type[_Page]:
    entries: dict[str, Any] = {member: (list[model], ...)}
    return create_model("Page", __base__=_Page, **entries)


def parse(response: httpx.Response, model: type[Model]) -> Model:
    try:
        return read_reply(response.content, model)
    except ValidationError as error:
        detail = f"The reply to {response.url.path} is not one of bidpack's; is the URL right?"
        raise ServiceError(response.status_code, "bad_reply", detail) from error


def _base_url(url: str) -> httpx.URL:
    with suppress(httpx.InvalidURL):
        base = httpx.URL(url)
        if base.scheme in ("http", "https") and base.host:
            return base
    raise InputError(
        [Problem("", f"the service's URL must be like http://127.0.0.1:8000, not {quoted(url)}")]
    )


def _retry_after(response: httpx.Response) -> float:
    seconds = response.headers.get("Retry-After", "")
    return float(seconds) if seconds.isdecimal() else 0


def _service_error(response: httpx.Response) -> ServiceError:
    with suppress(ValueError, LookupError, TypeError):
        problem = response.json()
        errors = [Problem(fault["location"], fault["message"]) for fault in problem["errors"]]
        choices = [Choice(choice["label"], choice["options"]) for choice in problem.get("choices", ())]
        return ServiceError(response.status_code, problem["code"], problem["detail"], errors, choices)
    detail = f"{response.url.path} answered {response.status_code} {response.reason_phrase}"
    if response.has_redirect_location:
        detail += f", pointing to {response.headers['Location']}"
    return ServiceError(response.status_code, "http_error", detail)
