import json
import re

import pytest

from tests.app.calls import ROOT, SMALL, ended, get, hard, post, problem, running, solved, submit
from tests.service import run_bidpack

SPECIFICATION = json.loads((ROOT / "openapi" / "openapi.json").read_text("utf-8"))
ROUTES = [
    (method, path)
    for path, methods in SPECIFICATION["paths"].items()
    for method in methods
    if path.startswith("/v1/")
]


def filled(path, job_id):
    return re.sub(r"\{\w+\}", job_id, path)


@pytest.fixture(scope="module")
def owner(keyed_service):
    return keyed_service.client(keyed_service.create_key("owner"))


@pytest.fixture(scope="module")
def job(owner):
    return solved(owner)


@pytest.mark.parametrize("key", [None, "bp_000000000000_wrong"])
def test_every_route_refuses_a_stranger(keyed_service, job, key):
    stranger = keyed_service.client(key)
    for method, path in ROUTES:
        reply = stranger.request(method, filled(path, job["id"]), params={"wait": "bad"})
        problem(reply, 401, "unauthorized")
        assert reply.headers["www-authenticate"] == "Bearer"


def test_another_tenants_job_is_missing_on_every_route(keyed_service, owner, job):
    rival = keyed_service.client(keyed_service.create_key("rival"))
    routes = [(method, path) for method, path in ROUTES if "{job_id}" in path]
    assert len(routes) >= 7
    for method, path in routes:
        query = {"with": job["id"]} if path.endswith("comparison") else None
        theirs, nobodys = (
            rival.request(method, filled(path, job_id), params=query) for job_id in (job["id"], "0" * 32)
        )
        assert problem(theirs, 404, "not_found") == nobodys.json()
    assert rival.get("/v1/jobs").json()["jobs"] == []
    assert get(owner, job["id"]) == job


def test_a_read_only_key_reads_and_changes_nothing(keyed_service, job):
    auditor = keyed_service.client(keyed_service.create_key("owner", read_only=True))
    for method, path in ROUTES:
        if method != "get" and path != "/v1/validate":
            problem(auditor.request(method, filled(path, job["id"]), json=SMALL), 403, "read_only")
    assert auditor.post("/v1/validate", json=SMALL).status_code == 200
    assert get(auditor, job["id"]) == job


def test_health_and_docs_need_no_key(keyed_service):
    for path in ("/healthz", "/readyz", "/metrics", "/docs", "/openapi.json"):
        assert keyed_service.http.get(path).status_code == 200


def test_with_a_key_any_host_name_will_do(owner):
    assert owner.get("/v1/jobs", headers={"Host": "auctions.example"}).status_code == 200


def test_a_service_without_keys_does_not_pretend_to_accept_one(service):
    problem(post(service.client("bp_from_another_service")), 401, "unauthorized")


def test_keys_are_created_listed_and_revoked_while_the_service_runs(keyed_service):
    def keys(*arguments):
        return run_bidpack("keys", *arguments, "--data-dir", keyed_service.settings["data_dir"])

    secret = keys("create", "--tenant", "harbour", "--read-only", "--name", "audit\x1b[2J").stdout.strip()
    http = keyed_service.client(secret)
    assert http.get("/v1/jobs").status_code == 200
    listing = keys("list").stdout
    key_id = re.search(r"(\w+) +harbour +read-only .* 'audit\\x1b\[2J'", listing)[1]
    assert secret not in listing

    assert keys("revoke", key_id).returncode == 0
    problem(http.get("/v1/jobs"), 401, "unauthorized")
    assert keys("revoke", "no-such-key").returncode == 2


def test_keys_and_bids_reach_neither_the_log_nor_the_disk_in_the_clear(keyed_service):
    secret = keyed_service.create_key("discreet")
    http = keyed_service.client(secret)
    bid = {"id": "sealed-id", "bidder": "sealed-bidder", "items": ["sealed-item"], "price": "918273.645"}
    job_id = solved(http, {"name": "sealed-name", "bids": [bid]})["id"]
    post(http, {"bids": [bid, bid]})
    http.get(f"/v1/jobs/{secret}", params={"key": secret})
    http.get(f"/{secret}")
    http.get(f"/v1/jobs/{job_id}/result")
    keyed_service.await_output(f'/result", "status": 200, .*{job_id}')

    log = keyed_service.log()
    assert not re.search(f"sealed-|918273|{secret}", log)
    entries = [json.loads(line) for line in log.splitlines() if job_id in line]
    assert {"Job accepted", "Job started", "Job ended"} <= {entry["message"] for entry in entries}
    stored = b"".join(path.read_bytes() for path in keyed_service.settings["data_dir"].rglob("*.aof"))
    assert b"discreet" in stored
    assert secret.encode() not in stored


def test_one_tenants_long_jobs_do_not_keep_another_waiting(keyed_service):
    greedy, modest = (keyed_service.client(keyed_service.create_key(name)) for name in ("greedy", "modest"))
    long_jobs = [submit(greedy, hard(), time_limit=600, threads=1) for _ in range(4)]
    try:
        for job_id in long_jobs[:2]:
            running(greedy, job_id)
        assert solved(modest)["status"] == "succeeded"
        assert [get(greedy, job_id)["status"] for job_id in long_jobs] == ["running"] * 2 + ["queued"] * 2
    finally:
        for job_id in reversed(long_jobs):
            greedy.post(f"/v1/jobs/{job_id}/cancel")
    assert [ended(greedy, job_id)["result"] is None for job_id in long_jobs] == [False, False, True, True]
