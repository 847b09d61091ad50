"""The specification. `python -m app.openapi` writes it to `openapi/openapi.json`."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from app.auctions.schemas import NewAuction, NewAuctionJob, NewBids
from app.problems import ProblemDetails
from app.routes.events import JobEvent
from app.schemas import Auction

DESCRIPTION = """\
Decides who wins a combinatorial auction, and certifies the answer.

Post an auction to `/v1/jobs`, as JSON or as a file. With `?wait=30` the reply carries the result.
Every amount in a reply is a decimal string. Errors are `application/problem+json`.
"""

# Named by `$ref` in routes that read or write these bodies themselves.
_REFERENCED: list[type[BaseModel]] = [Auction, JobEvent, NewAuction, NewAuctionJob, NewBids, ProblemDetails]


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
        for path in document["paths"].values():
            for operation in path.values():
                if "security" in operation:
                    # A service without keys needs none.
                    operation["security"].append({})
        return document

    app.openapi = specification  # type: ignore[method-assign]


def specification_text() -> str:
    from app.main import create_app

    return json.dumps(create_app().openapi(), indent=2, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    target = Path(__file__).parent.parent / "openapi" / "openapi.json"
    target.parent.mkdir(exist_ok=True)
    target.write_text(specification_text(), "utf-8")
