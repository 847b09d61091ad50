"""Of the released OpenAPI specification, nothing may go or narrow."""

import json
from copy import deepcopy

import jsonschema_rs
import pytest

from tests.app.calls import HARBOUR, ROOT, SMALL
from tests.purchases import TENDER
from tests.release.surface import RELEASES, frozen

RELEASED = {release: frozen("openapi", release) for release in RELEASES}
CURRENT = json.loads((ROOT / "openapi" / "openapi.json").read_text("utf-8"))
FLOORS = ("minimum", "exclusiveMinimum", "minLength", "minItems")
CEILINGS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")


def variants(schema, specification):
    if "$ref" in schema:
        return variants(specification["components"]["schemas"][schema["$ref"].split("/")[-1]], specification)
    return (
        [one for part in schema["anyOf"] for one in variants(part, specification)]
        if "anyOf" in schema
        else [schema]
    )


def choices(schema):
    return {schema["const"]} if "const" in schema else set(schema.get("enum", ()))


class Comparison:
    def __init__(self, current, released):
        self.current, self.released = current, released

    def losses(self):
        for path, operations in self.released["paths"].items():
            for method, old in operations.items():
                new = self.current["paths"].get(path, {}).get(method)
                yield from (
                    f"{method} {path}: {loss}" for loss in (self.operation(new, old) if new else ["gone"])
                )

    def operation(self, new, old):
        if new["operationId"] != old["operationId"]:
            yield "operationId"
        yield from self.schema(_as_object(new), _as_object(old), is_request=True)
        yield from self.body(new.get("requestBody", {}), old.get("requestBody", {}), is_request=True)
        for status, reply in old["responses"].items():
            now = new["responses"].get(status)
            if now is None or not reply.get("headers", {}).keys() <= now.get("headers", {}).keys():
                yield status
            else:
                yield from (f"{status} {loss}" for loss in self.body(now, reply, is_request=False))

    def body(self, new, old, is_request):
        if new.get("required") and not old.get("required"):
            yield "needs a body"
        for kind, content in old.get("content", {}).items():
            now = new.get("content", {}).get(kind)
            yield from self.schema(now["schema"], content["schema"], is_request) if now else [kind]

    def schema(self, new, old, is_request):
        """Each form that `old` allows must fit some form of `new`."""
        for before in variants(old, self.released):
            attempts = [list(self.variant(now, before, is_request)) for now in variants(new, self.current)]
            yield from min(attempts, key=len)

    def variant(self, new, old, is_request):
        yield from (
            key for key in ("type", "pattern", "format") if new.get(key, old.get(key)) != old.get(key)
        )
        yield from (key for key in FLOORS if key in new and (key not in old or new[key] > old[key]))
        yield from (key for key in CEILINGS if key in new and (key not in old or new[key] < old[key]))
        if choices(new) and not (choices(old) and choices(old) <= choices(new)):
            yield "enum"
        now, before = set(new.get("required", ())), set(old.get("required", ()))
        yield from (f"required {name}" for name in (now - before if is_request else before - now))
        if is_request and new.get("additionalProperties") is False and old.get("additionalProperties", True):
            yield "additionalProperties"
        for name, member in old.get("properties", {}).items():
            kept = new.get("properties", {}).get(name)
            yield from (
                f"{name} {loss}" for loss in (self.schema(kept, member, is_request) if kept else ["gone"])
            )
        for key in ("items", "additionalProperties"):
            if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
                yield from self.schema(new[key], old[key], is_request)


def _as_object(operation):
    parameters = {f"{entry['in']} {entry['name']}": entry for entry in operation.get("parameters", ())}
    return {
        "properties": {name: entry["schema"] for name, entry in parameters.items()},
        "required": [name for name, entry in parameters.items() if entry.get("required")],
    }


@pytest.mark.parametrize("release", RELEASES, ids="release {}".format)
def test_nothing_has_gone_or_narrowed(release):
    assert list(Comparison(CURRENT, RELEASED[release]).losses()) == []


@pytest.mark.parametrize(
    "damage",
    [
        pytest.param(lambda paths, schemas: paths.pop("/v1/validate"), id="route removed"),
        pytest.param(
            lambda paths, schemas: paths["/v1/jobs"]["post"]["parameters"].pop(0), id="parameter removed"
        ),
        pytest.param(
            lambda paths, schemas: paths["/v1/jobs"]["post"]["responses"].pop("202"), id="response removed"
        ),
        pytest.param(lambda paths, schemas: schemas["Winner"]["properties"].pop("price"), id="field removed"),
        pytest.param(
            lambda paths, schemas: schemas["Result"]["required"].remove("unsold"),
            id="reply field made optional",
        ),
        pytest.param(
            lambda paths, schemas: schemas["Bid"]["required"].append("bidder"),
            id="request field made required",
        ),
        pytest.param(
            lambda paths, schemas: schemas["Options"]["properties"]["payments"]["enum"].remove("vcg"),
            id="choice removed",
        ),
        pytest.param(
            lambda paths, schemas: schemas["Options"]["properties"]["time_limit"].update(maximum=60),
            id="maximum lowered",
        ),
        pytest.param(
            lambda paths, schemas: schemas["Bid"]["properties"]["price"]["anyOf"].pop(), id="type removed"
        ),
    ],
)
def test_a_loss_is_noticed(damage):
    damaged = deepcopy(CURRENT)
    damage(damaged["paths"], damaged["components"]["schemas"])
    assert list(Comparison(damaged, RELEASED[1]).losses())


@pytest.mark.parametrize(
    ("release", "query", "solved", "opened"),
    [
        pytest.param(1, "payments=core&item_shares=true", HARBOUR, SMALL, id="release 1"),
        pytest.param(2, "rule_costs=true", json.dumps(TENDER), TENDER, id="release 2"),
    ],
)
def test_replies_about_a_released_kind_of_auction_fit_the_released_schemas(
    service, release, query, solved, opened
):
    http = service.http
    job = http.post(f"/v1/jobs?wait=50&{query}", content=solved).json()
    auction = http.post("/v1/auctions", json=opened).json()
    replies = {
        "JobWithResult": job,
        "Auction": http.get(f"/v1/jobs/{job['id']}/auction").json(),
        "Validation": http.post("/v1/validate", json=opened).json(),
        "CreatedAuction": auction,
        "BidPage": http.get(f"/v1/auctions/{auction['id']}/bids").json(),
    }
    assert job["result"]["version"] == job["result"]["certificate"]["version"] == release
    for name, reply in replies.items():
        schema = {"$ref": f"#/components/schemas/{name}", "components": RELEASED[release]["components"]}
        jsonschema_rs.validate(schema, reply)
