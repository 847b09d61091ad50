import json
import signal
import subprocess
import sys

import pytest

from tests.app.cli.commands import HARBOUR, run
from tests.certificate.forging import rigged, with_endless_proof
from tests.purchases import TENDER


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
        pytest.param([], "must be a JSON object", id="list"),
        pytest.param({"status": "optimal"}, "not a result", id="status alone"),
        pytest.param(
            {"id": "0f", "status": "queued", "result": None}, "its status is 'queued'", id="queued job"
        ),
        pytest.param({"partition": []}, "a certificate alone", id="certificate alone"),
        pytest.param({"bids": []}, "this is an auction", id="auction"),
    ],
)
def test_what_is_no_result_exits_with_2(document, expected):
    done = verify(document)
    assert done.exit_code == 2 and expected in done.stderr


def saved(folder, auction):
    (folder / "auction.json").write_text(json.dumps(auction))
    return folder / "auction.json"


def test_a_strict_check_holds_the_terms_against_the_auction_or_else_the_flags(tmp_path):
    auction = saved(
        tmp_path, json.loads(HARBOUR.with_suffix(".json").read_text()) | {"options": {"payments": "core"}}
    )
    result = json.loads(run("solve", auction, "--payments", "vcg", "--json").stdout)
    plain, strict = verify(result, auction=auction), verify(result, "--strict", auction=auction)
    assert (plain.exit_code, strict.exit_code) == (0, 1)
    assert "the result has payments vcg, but the auction has payments core" in plain.stdout
    assert "The strict check fails: the terms differ" in strict.stdout
    agreed = verify(result, "--strict", "--payments", "vcg", "--json", auction=auction)
    assert agreed.exit_code == 0 and json.loads(agreed.stdout)["terms"]["payments"] == "vcg"


def test_a_strict_check_fails_an_award_that_claims_nothing(tmp_path):
    tender = TENDER | {"rules": []}
    forged, auction = rigged(tender, "Northline"), saved(tmp_path, tender)
    plain, strict = verify(forged, auction=auction), verify(forged, "--strict", auction=auction)
    assert (plain.exit_code, strict.exit_code) == (0, 1) and "A better allocation exists" in plain.stdout


@pytest.mark.parametrize(
    "flags",
    [("--payments", "dutch"), ("--tie-break", "coin"), ("--time-limit", "-1"), ("--time-limit", "nan")],
    ids=" ".join,
)
def test_a_bad_flag_is_named(result, flags):
    done = verify(result, *flags)
    assert done.exit_code == 2 and flags[0] in done.stderr


# Says when the search has begun, so that the signal is sent during it.
ANNOUNCING = """
from bidpack.certificate.deadline import Deadline
from app.cli import main
run = Deadline.run
Deadline.run = lambda *arguments: print("searching", flush=True) or run(*arguments)
main()
"""


@pytest.mark.slow
def test_an_endless_proof_ends_at_the_time_limit_or_at_ctrl_c(tmp_path):
    auction, result = with_endless_proof()
    (tmp_path / "result.json").write_text(json.dumps(result))
    arguments = ["verify", saved(tmp_path, auction.to_dict()), tmp_path / "result.json", "--strict"]
    done = run(*arguments, "--time-limit", "1")
    assert done.exit_code == 1 and "optimality claimed" in done.stdout
    command = [sys.executable, "-c", ANNOUNCING, *arguments, "--time-limit", "100"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "searching\n"
        process.send_signal(signal.SIGINT)
        assert (process.wait(), process.stderr.read()) == (130, "Interrupted.\n")


def test_verifying_loads_no_solver(result):
    command = [sys.executable, "-X", "importtime", "-m", "app", "verify", HARBOUR, "-"]
    done = subprocess.run(command, input=json.dumps(result), capture_output=True, text=True, check=True)
    assert "bidpack.certificate.verify" in done.stderr
    assert "numba" not in done.stderr and "highspy" not in done.stderr
