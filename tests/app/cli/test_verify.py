import json
import subprocess
import sys

import pytest

from tests.app.cli.commands import HARBOUR, run


@pytest.fixture(scope="module")
def result():
    return json.loads(run("solve", HARBOUR, "--json").stdout)


def verify(document, *flags, auction=HARBOUR):
    return run("verify", auction, "-", *flags, stdin=json.dumps(document))


def test_a_result_or_its_job_is_valid_for_the_auction_in_any_format(result):
    job = {"id": "0f", "status": "succeeded", "result": result}
    for done in (verify(result), verify(job), verify(result, auction=HARBOUR.with_suffix(".json"))):
        assert (done.exit_code, done.stdout.splitlines()[0]) == (
            0,
            "The result is valid: optimality proven, payments proven.",
        )


def test_a_changed_result_exits_with_1_and_says_why(result):
    done = verify({**result, "revenue": "1"}, "--json")
    assert done.exit_code == 1
    assert json.loads(done.stdout)["errors"] == ["revenue is given as 1 but is 183750.5"]


def test_read_flags_are_part_of_the_auction(result):
    done = verify(result, "--language", "xor")
    assert done.exit_code == 1 and "give the same here" in done.stdout


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        ([], "must be a JSON object"),
        ({"status": "optimal"}, "not a result"),
        ({"id": "0f", "status": "queued", "result": None}, "its status is 'queued'"),
        ({"partition": []}, "a certificate alone"),
        ({"bids": []}, "this is an auction"),
    ],
)
def test_what_is_no_result_exits_with_2(document, expected):
    done = verify(document)
    assert done.exit_code == 2 and expected in done.stderr


def test_verifying_loads_no_solver(result):
    command = [sys.executable, "-X", "importtime", "-m", "app", "verify", HARBOUR, "-"]
    done = subprocess.run(command, input=json.dumps(result), capture_output=True, text=True, check=True)
    assert "bidpack.certificate.verify" in done.stderr
    assert "numba" not in done.stderr and "highspy" not in done.stderr
