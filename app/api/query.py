"""Query parameters that several routes share."""

from collections.abc import Awaitable, Callable, Iterator, Mapping
from inspect import Parameter, Signature
from typing import Annotated, Any, NamedTuple, TypeVar

from fastapi import Depends, Query, Request
from fastapi.dependencies.models import Dependant
from pydantic import BaseModel, WithJsonSchema

from app.tenders.opening import parse_bidding
from bidpack.formats.options import ReadOptions, parse_read_options
from bidpack.model.errors import InputError, Problem, quoted, suggestion
from bidpack.model.options import Options, parse_options
from bidpack.protocol.auctions import Bidding

MAX_WAIT_SECONDS = 3600

_Model = TypeVar("_Model", bound=BaseModel)


def _from_query(
    model: type[_Model], parse: Callable[[Mapping[str, Any]], _Model]
) -> Callable[..., Awaitable[_Model]]:
    """A dependency with a parameter for each field, so that the query follows from the model.

    FastAPI only documents the parameters. `parse` reads them, as it does for the command line.
    """

    async def dependency(**values: str | None) -> _Model:
        return parse({name: value for name, value in values.items() if value is not None})

    parameters = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=_documented(schema))
        for name, schema in model.model_json_schema()["properties"].items()
    ]
    dependency.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    return dependency


def _documented(schema: dict[str, Any]) -> Any:
    # A query cannot spell null, and a default or example would be sent by a form and override the file.
    kind = schema.get("anyOf", [schema])[0]
    kept = {key: value for key, value in kind.items() if key not in ("default", "examples", "description")}
    default = "" if schema.get("default") is None else f" Default: `{str(schema['default']).lower()}`."
    return Annotated[str | None, WithJsonSchema(kept), Query(description=schema["description"] + default)]


SolveOptions = Annotated[Options, Depends(_from_query(Options, parse_options))]
"""The solve options in the query; `given()` lists them."""

ReadingOptions = Annotated[ReadOptions, Depends(_from_query(ReadOptions, parse_read_options))]

BiddingOptions = Annotated[Bidding, Depends(_from_query(Bidding, parse_bidding))]

Wait = Annotated[
    float,
    Query(
        ge=0,
        le=MAX_WAIT_SECONDS,
        allow_inf_nan=False,
        description="Hold the reply for up to this many seconds, and answer as soon as the job ends.",
    ),
]


class Page(NamedTuple):
    """`cursor` is a sequence number, None on the first page. A reply gives the next one as a string."""

    cursor: int | None
    limit: int


async def _page(
    cursor: Annotated[
        str | None,
        WithJsonSchema({"type": "string", "pattern": "^[0-9]{1,15}$"}),
        Query(pattern="^[0-9]{1,15}$", description="The `next_cursor` of the page before."),
    ] = None,
    limit: Annotated[int, Query(ge=1, le=1000, description="The most entries to return.")] = 50,
) -> Page:
    return Page(None if cursor is None else int(cursor), limit)


Paging = Annotated[Page, Depends(_page)]


async def refuse_unknown_parameters(request: Request) -> None:
    """A misspelt `payments=vcg` must not quietly charge the winners their bids."""
    if request.method == "GET" or not request.query_params:
        return
    known = set(_parameter_names(request.scope["route"].dependant))
    faults = [
        Problem(quoted(name)[1:-1], f"unknown parameter {quoted(name)}{suggestion(name, sorted(known))}")
        for name in list(request.query_params)[:100]
        if name not in known
    ]
    if faults:
        raise InputError(faults)


def _parameter_names(dependant: Dependant) -> Iterator[str]:
    yield from (field.alias for field in dependant.query_params)
    for dependency in dependant.dependencies:
        yield from _parameter_names(dependency)
