"""What the OpenAPI specification needs beyond the routes' signatures."""

from functools import cache
from typing import Any

from fastapi import FastAPI
from fastapi.routing import iter_route_contexts
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from app.api.problems import ProblemDetails
from app.api.query import model_parameters
from bidpack.model.json_schema import Auction
from bidpack.protocol.amendments import NewAmendment
from bidpack.protocol.auctions import NewAuction, NewBids
from bidpack.protocol.bidders import NewAward, NewInvitation
from bidpack.protocol.bidding import AuctionEvent, NewQuote, NewRound
from bidpack.protocol.explanations import NewExplanation
from bidpack.protocol.jobs import JobEvent, NewAuctionJob
from bidpack.protocol.terms import NewTerms

DESCRIPTION = """\
Decides who wins a combinatorial auction, and certifies the answer.

Post an auction to `/v1/jobs`, as JSON or as a file. With `?wait=30` the reply carries the result.
Every amount in a reply is a decimal string. Errors are `application/problem+json`.
"""

# Named by `$ref` in routes that read or write these bodies themselves.
_REFERENCED: list[type[BaseModel]] = [
    Auction,
    AuctionEvent,
    JobEvent,
    NewAmendment,
    NewAuction,
    NewAuctionJob,
    NewAward,
    NewBids,
    NewExplanation,
    NewInvitation,
    NewQuote,
    NewRound,
    NewTerms,
    ProblemDetails,
]


def complete_specification(app: FastAPI) -> None:
    """Add what FastAPI cannot see from the routes' signatures."""
    generate = app.openapi

    @cache
    def specification() -> dict[str, Any]:
        document = generate()
        _, extra = models_json_schema(
            [(model, "validation") for model in _REFERENCED], ref_template="#/components/schemas/{model}"
        )
        schemas = extra["$defs"] | document["components"]["schemas"]
        document["components"]["schemas"] = dict(sorted(schemas.items()))
        for route in iter_route_contexts(app.routes):
            if route.path_format in document["paths"] and (parameters := model_parameters(route.dependant)):
                for method in route.methods or ():
                    operation = document["paths"][route.path_format][method.lower()]
                    operation.setdefault("parameters", []).extend(parameters.values())
        for path in document["paths"].values():
            for operation in path.values():
                if "security" in operation:
                    # A service without keys needs none.
                    operation["security"].append({})
        return document

    app.openapi = specification  # type: ignore[method-assign]
