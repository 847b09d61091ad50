import json
import re

import pytest

from app.openapi import specification_text
from bidpack.formats import ReadOptions
from bidpack.model.options import Options
from tests.app.calls import ROOT

STORED = (ROOT / "openapi" / "openapi.json").read_text("utf-8")
SPECIFICATION = json.loads(STORED)


def test_the_stored_specification_is_the_apps():
    assert json.loads(specification_text()) == SPECIFICATION, "run `python -m app.openapi`"


def test_every_reference_resolves():
    assert set(re.findall(r'"#/components/schemas/([^"]+)"', STORED)) == set(
        SPECIFICATION["components"]["schemas"]
    )


def test_every_field_is_described():
    for name, schema in SPECIFICATION["components"]["schemas"].items():
        for field, definition in schema.get("properties", {}).items():
            assert definition.get("description"), f"{name}.{field}"


@pytest.mark.parametrize("path", ["/v1/jobs", "/v1/validate"])
def test_every_option_is_a_parameter(path):
    names = {parameter["name"] for parameter in SPECIFICATION["paths"][path]["post"]["parameters"]}
    assert names >= {*Options.model_fields, *ReadOptions.model_fields}


def test_the_example_bodies_are_accepted(service):
    content = SPECIFICATION["paths"]["/v1/jobs"]["post"]["requestBody"]["content"]
    bodies = [example["value"] for example in content["text/plain"]["examples"].values()]
    bodies += map(json.dumps, SPECIFICATION["components"]["schemas"]["Auction"]["examples"])
    for body in bodies:
        assert service.http.post("/v1/validate", content=body).json()["counts"]["items"] == 2


def test_the_reference_page_loads_everything_from_the_service(service):
    assets = re.findall(r'(?:src|href)="([^"]+)"', service.http.get("/docs").text)
    assert len(assets) == 3
    for url in assets:
        assert url.startswith(service.url)
        assert service.http.get(url).status_code == 200
