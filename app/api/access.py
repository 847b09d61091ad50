"""Which tenant a request speaks for."""

from typing import Annotated, NamedTuple

from fastapi import APIRouter, Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from app.api.context import AppContext
from app.api.locality import why_foreign
from app.api.problems import ApiError, problems
from app.api.query import refuse_unknown_parameters
from worker.store.jobs import DEFAULT_TENANT

_bearer = HTTPBearer(
    auto_error=False,
    scheme_name="ApiKey",
    description="A key from `bidpack keys create`. Needed once any key has been created.",
)


class Caller(NamedTuple):
    tenant: str
    read_only: bool


def _identify(
    request: Request,
    context: AppContext,
    credentials: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)],
) -> Caller:
    if credentials is not None:
        if key := context.keys.find(credentials.credentials):
            return Caller(key.tenant, key.read_only)
        raise _unauthorized("The API key is unknown or revoked.")
    if context.keys.any_exist():
        raise _unauthorized("An API key is needed: send `Authorization: Bearer KEY`.")
    if reason := why_foreign(request, context.settings):
        raise ApiError(403, "not_local", reason)
    return Caller(DEFAULT_TENANT, read_only=False)


def _unauthorized(detail: str) -> ApiError:
    return ApiError(401, "unauthorized", detail, headers={"WWW-Authenticate": "Bearer"})


async def _tenant(request: Request, caller: Annotated[Caller, Depends(_identify)]) -> str:
    if caller.read_only and request.method != "GET":
        raise ApiError(403, "read_only", "This API key is read-only.")
    return caller.tenant


Tenant = Annotated[str, Depends(_tenant)]
"""The caller's tenant. A read-only key gets it only for GET."""


def api_router(tag: str) -> APIRouter:
    """A router under `/v1`, whose routes all need a caller and declare the errors that any can give."""
    return APIRouter(
        prefix="/v1",
        tags=[tag],
        dependencies=[Depends(_identify), Depends(refuse_unknown_parameters)],
        responses=problems(401, 403, 422, 503),
    )
