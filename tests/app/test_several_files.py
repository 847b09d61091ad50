"""Several files as one auction, through the command line, HTTP and the client."""

import json
from hashlib import sha256

import pytest

from app.api.idempotency import _fingerprint
from app.jobs.submissions import Upload
from bidpack import Client
from tests.app.cli.commands import run

FILES = {
    "Alder Works.csv": "Part,Unit price\nBolt,3\nNut,1\n",
    "Côté.csv": "Part,Unit price\nBolt,2\nNut,4\n",
    "lots.csv": "Part,Volume\nBolt,10\nNut,5\n",
    "rules.csv": "Limit,Max\nwinners,1\n",
}


@pytest.fixture
def paths(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, "utf-8")
    return [tmp_path / name for name in FILES]


@pytest.mark.parametrize("is_remote", [False, True], ids=["local", "remote"])
def test_solve_and_verify(paths, tmp_path, service, is_remote):
    *quotes, lots, rules = paths
    flags = ["--direction", "buy", "--items", lots, "--rules", rules]
    solved = run("solve", *quotes, *flags, "--json", *["--server", service.url] * is_remote)
    result = json.loads(solved.stdout)
    assert (result["objective"], {winner["bidder"] for winner in result["winners"]}) == (
        "35",
        {"Alder Works"},
    )
    (saved := tmp_path / "result.json").write_text(solved.stdout, "utf-8")
    assert run("verify", *quotes, saved, *flags).exit_code == 0
    assert run("verify", *quotes, saved, *flags[:4]).exit_code == 1


def test_no_input_is_overwritten(paths):
    assert "is the input" in run("solve", *paths, "--direction", "buy", "-o", paths[1]).stderr


def test_the_client(paths, service):
    with Client(service.url) as client:
        reading = client.validate(paths[:2], items=paths[2], direction="buy").reading
    assert (reading.files, reading.bidders, reading.price_is) == (list(FILES)[:2], 2, "per_unit")


def test_a_retry_with_another_second_file_is_another_request(service):
    def post(last_name):
        files = [("file", (name, b"Lot,Bid\nA,5\n")) for name in ("Ash.csv", last_name)]
        headers = {"Idempotency-Key": "several files"}
        return service.http.post("/v1/jobs", files=files, params={"direction": "sell"}, headers=headers)

    assert post("Elm.csv").json()["id"] == post("Elm.csv").json()["id"]
    assert post("Oak.csv").is_client_error


def test_the_fingerprint_of_one_file_is_the_stored_one():
    stored = sha256(b"".join(sha256(part).digest() for part in (b"target", b"bids", b""))).hexdigest()
    assert _fingerprint(b"target", *Upload(b"bids")) == stored
