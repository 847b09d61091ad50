from io import BytesIO
from zipfile import ZipFile

import pytest

from benchmarks.generators import generate
from bidpack import Client, verify
from tests.app.calls import SMALL, problem, solved
from tests.app.cli.commands import run


@pytest.mark.parametrize("payments", ["pay_as_bid", "core"])
def test_a_small_job_serves_its_proof(service, payments):
    with service.client() as http:
        job = solved(http, payments=payments)
        proof = http.get(f"/v1/jobs/{job['id']}/proof").content
    assert job["verification"]["optimality"] == job["verification"]["payments"] == "proven"
    assert proof.startswith(b'["bidpack-proof"') and not verify(SMALL, job["result"], proof).has_claims


def test_a_jobs_verdict_states_the_terms_that_override_its_file(service):
    with service.client() as http:
        job = solved(http, SMALL | {"options": {"payments": "core"}}, payments="vcg", payment_increment="5")
        served = http.get(f"/v1/jobs/{job['id']}/auction").json()
    terms = {"payments": "vcg", "payment_increment": "5", "tie_break": "earliest"}
    assert job["verification"]["terms"].items() >= terms.items() and job["verification"]["objections"] == []
    assert verify(served, job["result"]).passes_strict
    assert verify(served, job["result"], payments="core").objections == ["terms"]


def test_a_claim_has_no_proof_and_is_told_how_to_get_one(service):
    with service.client() as http:
        job = solved(http, generate("dense", 60, 250).to_dict())
        reply = http.get(f"/v1/jobs/{job['id']}/proof")
    problem(reply, 404, "no_proof")
    assert job["verification"]["optimality"] == "claimed" and "prove=true" in reply.text


@pytest.mark.slow
def test_a_long_proof_is_stored_and_an_auditor_can_follow_the_instructions(service, tmp_path, monkeypatch):
    auction = generate("slots", 180, 600)
    with Client(service.url) as client:
        job = client.wait(client.submit(auction, payments="vcg", prove=True, time_limit=120))
        result = client.result(job)
        ZipFile(BytesIO(client.audit(job))).extractall(tmp_path)
    assert result.certificate.proof_text is None and result.proof == (tmp_path / "proof").read_bytes()
    assert job.verification.payments == "proven"
    monkeypatch.chdir(tmp_path)
    command = next(
        line for line in (tmp_path / "README.txt").read_text().splitlines() if "bidpack verify" in line
    )
    assert run(*command.split()[1:]).exit_code == 0
