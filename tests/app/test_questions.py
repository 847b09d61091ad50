"""Questions about a file, at a terminal and over HTTP."""

import json

import pytest

from bidpack.client import Client
from bidpack.client.errors import ServiceError
from tests.app.cli.commands import run

QUOTES = b"Tenderer,Tea,Milk,Carriage\nAsh,5,9,4\nElm,8,7,6\n"
ANSWERS = {"direction": "buy", "column_roles": "Carriage=bidder_charge"}


@pytest.fixture
def quotes(tmp_path):
    (path := tmp_path / "quotes.csv").write_bytes(QUOTES)
    return path


def test_a_terminal_is_asked_and_its_answers_serve_the_next_file(quotes, tmp_path, monkeypatch):
    saved = tmp_path / "answers.json"
    with monkeypatch.context() as patched:
        patched.setattr("app.cli.auction_files.is_at_terminal", lambda: True)
        asked = run("solve", quotes, "--json", "--save-answers", saved, stdin="\n1\n9\n1\n")
        assert run("solve", quotes, stdin="q\n").exit_code == 2
    assert json.loads(asked.stdout)["objective"] == "18"
    assert "Next time, add: --direction buy --column-roles Carriage=bidder_charge" in asked.stderr
    assert json.loads(saved.read_text()) == ANSWERS

    quotes.write_bytes(b"Tenderer,Carriage,Jam,Tea\nOak,1,2,3\nYew,9,1,1\n")
    assert json.loads(run("solve", quotes, "--json", "--answers", saved).stdout)["objective"] == "6"


def test_elsewhere_the_command_ends_and_lists_the_roles(quotes):
    refused = run("solve", quotes, "--direction", "buy", stdin="1\n")
    assert refused.exit_code == 2 and "--column-roles Carriage=bidder_charge" in refused.stderr
    assert run("solve", quotes, "--answers", quotes).exit_code == 2


def test_the_problem_document_has_the_choices_and_the_plan(service):
    problem = service.http.post("/v1/validate", content=QUOTES, params={"direction": "buy"}).json()
    assert problem["choices"][0]["options"] == {"column_roles": ANSWERS["column_roles"]}
    assert problem["plans"][0]["rows"][1]["cells"] == ["Ash", "5", "9", "4"]

    checked = service.http.post("/v1/validate", content=QUOTES, params=ANSWERS).json()
    roles = [column["role"] for column in checked["plans"][0]["columns"]]
    assert roles == ["bidder", "offers", "offers", "bidder_charge"]
    assert (checked["bids"][0]["items"], checked["bids"][0]["price"]) == ({"Tea": "1"}, "5")


def test_the_client_has_the_choices(service):
    with Client(str(service.http.base_url)) as client, pytest.raises(ServiceError) as caught:
        client.validate(QUOTES)
    assert [choice.options for choice in caught.value.choices] == [
        {"direction": "buy"},
        {"direction": "sell"},
    ]
