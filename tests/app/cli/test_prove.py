import json
from fractions import Fraction

import pytest

from benchmarks.generators import generate
from tests.app.cli.commands import HARBOUR, run
from tests.certificate.vipr_checker import check_vipr


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """An auction too large to be proven unasked, and its result."""
    auction, result = (tmp_path_factory.mktemp("prove") / name for name in ("auction.json", "result.json"))
    auction.write_text(json.dumps(generate("dense", 60, 250).to_dict()))
    assert "without a proof to check" in run("solve", auction, "-o", result).stdout
    return auction, result


def test_a_claim_fails_a_strict_check_until_it_is_proven(files, tmp_path):
    done = run("verify", *files, "--strict")
    assert done.exit_code == 1 and "optimality claimed but not proven" in done.stdout.splitlines()[0]
    assert run("verify", *files).exit_code == 0
    assert run("prove", *files, "-o", tmp_path / "proof").exit_code == 0
    assert run("verify", *files, "--strict", "--proof", tmp_path / "proof").exit_code == 0


def test_solve_saves_the_proof(files, tmp_path):
    assert "Proven best" in run("solve", files[0], "--proof-output", tmp_path / "proof").stdout
    assert run("verify", *files, "--strict", "--proof", tmp_path / "proof").exit_code == 0


def test_without_time_the_result_stands_as_claimed(files, tmp_path):
    done = run("prove", *files, "-o", tmp_path / "proof", "--time-limit", "0", "--format", "vipr")
    assert done.exit_code == 1 and "--time-limit" in done.stderr and not (tmp_path / "proof").exists()


def test_no_input_is_overwritten_and_a_missing_proof_is_named(files, tmp_path):
    assert "is the input" in run("prove", *files, "-o", files[1]).stderr
    done = run("verify", *files, "--proof", tmp_path / "none")
    assert done.exit_code == 2 and "cannot read the proof" in done.stderr


def test_vipr_proves_the_objective(tmp_path):
    result = run("solve", HARBOUR, "--json").stdout
    done = run(
        "prove", HARBOUR, "-", "-o", tmp_path / "p.vipr", "--format", "vipr", "--format", "xlsx", stdin=result
    )
    assert done.exit_code == 0
    assert check_vipr((tmp_path / "p.vipr").read_text()).optimum == Fraction("192750.5")


@pytest.mark.parametrize(("name", "word"), [("model.mps", "ENDATA"), ("model.lp", "Subject To")])
def test_export_writes_the_program(tmp_path, name, word):
    assert run("export", HARBOUR, "-o", tmp_path / name).exit_code == 0
    assert word.lower() in (tmp_path / name).read_text().lower()
