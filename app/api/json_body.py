"""A small JSON body. FastAPI's own would be read before the caller is known, and at any size."""

from collections.abc import Awaitable, Callable
from typing import Any, TypeVar

from fastapi import Request
from pydantic import BaseModel, ValidationError

from app.api.uploads import receive_upload
from bidpack.model.errors import InputError, Problem

_MAX_BYTES = 16 * 1024

_Model = TypeVar("_Model", bound=BaseModel)


def read_body(model: type[_Model], max_bytes: int = _MAX_BYTES) -> Callable[[Request], Awaitable[_Model]]:
    """A dependency, which takes any Content-Type as the other routes do."""

    async def dependency(request: Request) -> _Model:
        try:
            return model.model_validate_json((await receive_upload(request, max_bytes)).file)
        except ValidationError as error:
            raise InputError(
                Problem("".join(f"/{step}" for step in fault["loc"]), fault["msg"])
                for fault in error.errors()
            ) from None

    return dependency


def json_body(model: type[BaseModel], *, required: bool = True) -> dict[str, Any]:
    """The `openapi_extra` of a route that reads its own body. `app.api.specification` must list `model`."""
    content = {"application/json": {"schema": {"$ref": f"#/components/schemas/{model.__name__}"}}}
    return {"requestBody": {"required": required, "content": content}}
