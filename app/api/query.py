"""Query parameters that several routes share."""

from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Any, Generic, NamedTuple, TypeVar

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


class _FromQuery(Generic[_Model]):
    """A dependency that takes a query parameter for each field of a model.

    `parse` reads them, as it does for the command line. They are not declared to FastAPI, which would spend a
    millisecond of every request on the dozens that are absent; `model_parameters` documents them.
    """

    def __init__(self, model: type[_Model], parse: Callable[[Mapping[str, Any]], _Model]) -> None:
        self._parse = parse
        self.parameters = {
            name: _documented(name, schema)
            for name, schema in model.model_json_schema()["properties"].items()
        }

    async def __call__(self, request: Request) -> _Model:
        given = dict(request.query_params)
        return self._parse({name: given[name] for name in self.parameters if name in given})


def _documented(name: str, schema: dict[str, Any]) -> dict[str, Any]:
    # A query cannot spell null, and a default or example would be sent by a form and override the file.
    kind = schema.get("anyOf", [schema])[0]
    kept = {key: value for key, value in kind.items() if key not in ("default", "examples", "description")}
    default = "" if schema.get("default") is None else f" Default: `{str(schema['default']).lower()}`."
    return {
        "name": name,
        "in": "query",
        "required": False,
        "schema": {"title": name.replace("_", " ").title()} | kept,
        "description": schema["description"] + default,
    }


SolveOptions = Annotated[Options, Depends(_FromQuery(Options, parse_options))]
"""The solve options in the query; `given()` lists them."""

ReadingOptions = Annotated[ReadOptions, Depends(_FromQuery(ReadOptions, parse_read_options))]

BiddingOptions = Annotated[Bidding, Depends(_FromQuery(Bidding, parse_bidding))]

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


def _parameter_names(route: Dependant) -> Iterator[str]:
    yield from (field.alias for dependant in _all_of(route) for field in dependant.query_params)
    yield from model_parameters(route)


def model_parameters(route: Dependant) -> dict[str, dict[str, Any]]:
    """By name, the OpenAPI form of the query parameters that FastAPI does not know of."""
    models = (dependant.call for dependant in _all_of(route) if isinstance(dependant.call, _FromQuery))
    return {name: parameter for model in models for name, parameter in model.parameters.items()}


def _all_of(dependant: Dependant) -> Iterator[Dependant]:
    yield dependant
    for dependency in dependant.dependencies:
        yield from _all_of(dependency)
