"""Every error as RFC 9457 `application/problem+json`."""

import logging
from collections.abc import Iterable, Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from redis.exceptions import OutOfMemoryError, RedisError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from bidpack.model.errors import MAX_PROBLEMS, Choice, InputError, Problem, TooLargeError
from bidpack.model.sheet_plan import SheetPlan
from worker.store.auction_scripts import (
    AuctionClosedError,
    BindingBidError,
    MovedOnError,
    NoSuchAuctionError,
    NoSuchBidError,
    NoSuchInvitationError,
    NotInvitedError,
    TooFastError,
)
from worker.store.connection import cause_of
from worker.store.explanations import NoSuchExplanationError
from worker.store.jobs import (
    KeyReusedError,
    NoSuchJobError,
    OverQuotaError,
    QueueFullError,
    TooManyQuotesError,
)
from worker.store.records import NewerFormatError
from worker.store.requirements import MissingRightsError

log = logging.getLogger("bidpack.api")

MEDIA_TYPE = "application/problem+json"

_RETRY_AFTER = {429: 5, 503: 1}
_MEANINGS = {
    400: "The body is not well-formed multipart or gzip.",
    401: "The API key is missing, unknown or revoked.",
    403: "The key is read-only or a bidder's, or the service has no keys and the request is not local.",
    404: "There is no such thing, or it is another tenant's.",
    409: "Not possible in the present state.",
    413: "The input is past a size limit, or the tenant past its storage quota.",
    415: "The Content-Encoding is not gzip.",
    422: "The input is not valid; `errors` lists each fault.",
    429: "The tenant has too many queued jobs, or the bidder makes too many requests.",
    503: "Redis is down or full, or the service is not ready. Try again.",
}


class Fault(BaseModel):
    """One thing wrong with a request."""

    location: str = Field(
        description="A JSON pointer, a line or cell, or a parameter's name.", examples=["/bids/3/price"]
    )
    message: str = Field(description="The cause.", examples=["the price must not be negative, but is '-5'"])


class Answer(BaseModel):
    """An answer to the question that stopped the reading of a file."""

    label: str = Field(description="The answer, in the user's words.", examples=["The lowest total wins"])
    options: dict[str, str | bool] = Field(
        description="The read options to add to the request.", examples=[{"direction": "buy"}]
    )


class ProblemDetails(BaseModel):
    """An error, as RFC 9457 describes."""

    type: str = Field(description="Always `about:blank`: `code` names the kind.", examples=["about:blank"])
    title: str = Field(description="The HTTP status, in words.", examples=["Unprocessable Entity"])
    status: int = Field(description="The HTTP status.", examples=[422])
    code: str = Field(description="A stable name for the kind of error.", examples=["invalid_input"])
    detail: str = Field(
        description="What went wrong.",
        examples=["/bids/3/price: the price must not be negative, but is '-5'"],
    )
    errors: list[Fault] = Field(description="The first 100 faults in the input.")
    choices: list[Answer] = Field(
        default_factory=list,
        exclude_if=lambda choices: not choices,
        description="If the first fault is a question, its answers, the likeliest first.",
    )
    plans: list[SheetPlan] = Field(
        default_factory=list,
        exclude_if=lambda plans: not plans,
        description="For each sheet of bids, how far the reading came.",
    )


class ApiError(Exception):
    """An error that knows its HTTP status."""

    def __init__(
        self,
        status: int,
        code: str,
        detail: str,
        errors: Iterable[Problem] = (),
        headers: Mapping[str, str] | None = None,
    ) -> None:
        self.status, self.code, self.detail = status, code, detail
        self.errors = list(errors)[:MAX_PROBLEMS]
        self.headers = dict(headers or {})
        self.choices: list[Choice] = []
        self.plans: list[SheetPlan] = []
        if status in _RETRY_AFTER:
            self.headers["Retry-After"] = str(_RETRY_AFTER[status])
        super().__init__(status, code, detail, self.errors, self.headers)

    def response(self) -> Response:
        problem = ProblemDetails(
            type="about:blank",
            title=HTTPStatus(self.status).phrase,
            status=self.status,
            code=self.code,
            detail=self.detail,
            errors=[Fault(location=location, message=message) for location, message in self.errors],
            choices=[Answer(label=label, options=options) for label, options in self.choices],
            plans=self.plans,
        )
        return Response(problem.model_dump_json(), self.status, self.headers, MEDIA_TYPE)


def problems(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """The `responses` of a route that can fail with these statuses."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/ProblemDetails"}}}
    retry = {
        "Retry-After": {"description": "Seconds to wait.", "required": True, "schema": {"type": "integer"}}
    }
    return {
        status: {"description": _MEANINGS[status], "content": content}
        | ({"headers": retry} if status in _RETRY_AFTER else {})
        for status in statuses
    }


def as_api_error(error: Exception) -> ApiError:
    match error:
        case ApiError():
            return error
        case TooLargeError():
            return _from_faults(413, "too_large", error.errors)
        case InputError():
            refused = _from_faults(422, "invalid_input", error.errors)
            refused.choices, refused.plans = error.choices, error.plans
            return refused
        case RequestValidationError():
            faults = [Problem(_location(fault["loc"]), fault["msg"]) for fault in error.errors()]
            return _from_faults(422, "invalid_input", faults)
        case HTTPException():
            code = HTTPStatus(error.status_code).name.lower()
            return ApiError(error.status_code, code, error.detail, headers=error.headers)
        case ClientDisconnect():
            return ApiError(400, "bad_request", "The connection closed before the body was complete.")
        case NoSuchJobError():
            return ApiError(404, "not_found", "There is no such job.")
        case NoSuchExplanationError():
            return ApiError(404, "not_found", "The job has no such explanation.")
        case NoSuchAuctionError():
            return ApiError(404, "not_found", "There is no such auction.")
        case NoSuchBidError():
            return ApiError(404, "not_found", "The auction has no such bid, or it was withdrawn.")
        case NoSuchInvitationError():
            return ApiError(404, "not_found", "The auction has no such invitation.")
        case NotInvitedError():
            detail = "This invitation is unknown or revoked. Ask the auctioneer for a new link."
            return ApiError(401, "unauthorized", detail, headers={"WWW-Authenticate": "Bearer"})
        case TooFastError():
            return ApiError(
                429, "too_many_requests", "This invitation makes too many requests. Wait a little."
            )
        case AuctionClosedError():
            return ApiError(
                409, "auction_closed", "The bidding had closed when this request came, so it changed nothing."
            )
        case TooManyQuotesError():
            return ApiError(429, "too_many_quotes", "You have asked for many prices to win. Wait a little.")
        case BindingBidError():
            detail = "Bids bind, so none can be withdrawn. Ask the auctioneer to strike a mistaken one."
            return ApiError(409, "binding", detail)
        case MovedOnError():
            detail = "Meanwhile another round was opened, or an award published. Look at the auction again."
            return ApiError(409, "moved_on", detail)
        case KeyReusedError():
            fault = Problem("Idempotency-Key", "this key was already used for a different request")
            return _from_faults(422, "idempotency_key_reused", [fault])
        case QueueFullError():
            detail = f"You have {error} queued jobs, the limit. Try again when some have started."
            return ApiError(429, "queue_full", detail)
        case OverQuotaError():
            detail = (
                "This would pass your storage quota (BIDPACK_MAX_TENANT_BYTES). Delete old jobs or auctions."
            )
            return ApiError(413, "over_quota", detail)
        case NewerFormatError():
            detail = f"The record has format version {error}; it needs a later release of bidpack."
            return ApiError(503, "newer_format", detail)
        case OutOfMemoryError():
            detail = "Redis's memory or disk is full. Delete old jobs, or give it more room."
            return ApiError(503, "store_full", detail)
        case MissingRightsError():
            return ApiError(503, "store_forbidden", str(error))
        case RedisError():
            log.warning("Redis is unavailable", extra={"cause": cause_of(error)})
            return ApiError(503, "store_unavailable", "Redis is unavailable. Try again shortly.")
    log.error("Unexpected error", exc_info=error)
    return ApiError(500, "internal_error", "bidpack failed on this request. Its log has the place.")


def _location(path: tuple[int | str, ...]) -> str:
    source, *rest = path
    return "".join(f"/{part}" for part in rest) if source == "body" else str(rest[0])


def _from_faults(status: int, code: str, faults: list[Problem]) -> ApiError:
    more = f" (and {len(faults) - 1} more)" if len(faults) > 1 else ""
    return ApiError(status, code, f"{faults[0]}{more}", faults)


def install_handlers(app: FastAPI) -> None:
    """Replace FastAPI's two handlers. Every other exception reaches `app.api.middleware`."""

    async def handle(request: Request, error: Exception) -> Response:
        return as_api_error(error).response()

    app.add_exception_handler(HTTPException, handle)
    app.add_exception_handler(RequestValidationError, handle)
