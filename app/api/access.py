"""Whom a request speaks for: a tenant, or a bidder invited to one of its auctions."""

from typing import Annotated, NamedTuple

from fastapi import APIRouter, Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from app.api.context import AppContext
from app.api.fair_share import Party
from app.api.locality import why_foreign
from app.api.problems import ApiError, problems
from app.api.query import refuse_unknown_parameters
from app.api.visit import current_visit
from worker.store.invitations import TOKEN_PREFIX, Invitee, admit
from worker.store.jobs import DEFAULT_TENANT

_bearer = HTTPBearer(
    auto_error=False,
    scheme_name="ApiKey",
    description="A key from `bidpack keys create`. Needed once any key has been created. "
    "The routes that say so also take an invitation's token.",
)


class Caller(NamedTuple):
    tenant: str
    read_only: bool = False
    id: str = ""
    """Of its API key or its invitation."""
    invitee: Invitee | None = None


def _authenticate(
    request: Request,
    context: AppContext,
    credentials: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)],
) -> Caller:
    if credentials is not None and credentials.credentials.startswith(TOKEN_PREFIX):
        invitee = admit(context.redis, credentials.credentials, context.settings.max_bidder_requests)
        return Caller(invitee.tenant, id=invitee.invitation_id, invitee=invitee)
    if credentials is not None:
        if key := context.keys.find(credentials.credentials):
            return Caller(key.tenant, key.read_only, key.id)
        raise _unauthorized("The API key is unknown or revoked.")
    if context.keys.any_exist():
        raise _unauthorized("An API key is needed: send `Authorization: Bearer KEY`.")
    if reason := why_foreign(request, context.settings):
        raise ApiError(403, "not_local", reason)
    return Caller(DEFAULT_TENANT)


async def _identify(caller: Annotated[Caller, Depends(_authenticate)]) -> Caller:
    current_visit.get().party = Party(caller.tenant, caller.id if caller.invitee else "")
    return caller


def _unauthorized(detail: str) -> ApiError:
    return ApiError(401, "unauthorized", detail, headers={"WWW-Authenticate": "Bearer"})


async def _refuse_bidders(caller: Annotated[Caller, Depends(_identify)]) -> None:
    if caller.invitee:
        raise ApiError(403, "bidder_token", "An invitation lets you bid in one auction, and no more.")


async def _caller(request: Request, caller: Annotated[Caller, Depends(_identify)]) -> Caller:
    if caller.read_only and request.method != "GET":
        raise ApiError(403, "read_only", "This API key is read-only.")
    return caller


AnyCaller = Annotated[Caller, Depends(_caller)]
"""A key or an invited bidder. A read-only key gets it only for GET."""


async def _tenant(caller: AnyCaller, _: Annotated[None, Depends(_refuse_bidders)]) -> str:
    return caller.tenant


Tenant = Annotated[str, Depends(_tenant)]
"""The tenant of a key. A bidder never gets it."""


def api_router(tag: str, *, for_bidders: bool = False) -> APIRouter:
    """A router under `/v1`, whose routes all need a caller and declare the errors that any can give."""
    return APIRouter(
        prefix="/v1",
        tags=[tag],
        dependencies=[
            Depends(_identify if for_bidders else _refuse_bidders),
            Depends(refuse_unknown_parameters),
        ],
        responses=problems(401, 403, 422, 429, 503),
    )
