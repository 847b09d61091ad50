"""RQ's own command line, against a running service."""

import re
import subprocess
import sys

import pytest

from tests.app.calls import ROOT, ended, get, hard, running, solved, submit
from tests.service import START_SECONDS, Process, Service, Worker, environment, eventually

pytestmark = pytest.mark.slow

RQ = [sys.executable, "-m", "rq.cli"]


@pytest.fixture
def store(tmp_path):
    with Service(tmp_path, workers=0) as service:
        yield service


def rq(service, *arguments):
    command = [*RQ, *arguments, "--url", service.redis_url]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True, timeout=60).stdout


def run_stock_worker(service, folder, *flags):
    """Until its work is done. Its exit can take a minute more, when RQ's command thread misses its stop."""
    command = [*RQ, "worker", "--burst", *flags, "bidpack:default", "--url", service.redis_url]
    with Process(command, folder / "rq.log", cwd=ROOT) as worker:
        worker.await_output("unsubscribing from channel")
        worker.kill()


def test_info_suspend_and_resume_tell_the_truth(tmp_path):
    with Service(tmp_path, workers=1, spare_worker=False) as service:
        rq(service, "suspend")
        first, _ = (submit(service.http, hard(), time_limit=600, threads=1) for _ in range(2))
        assert re.search(r"bidpack:default 2, 0 executing.*\n.* suspended", rq(service, "info", "--raw"))
        rq(service, "resume")
        running(service.http, first)
        assert re.search(r"bidpack:default 1, 1 executing.*\n.* busy", rq(service, "info", "--raw"))


def test_the_manuals_rq_worker_solves_retries_and_recovers(store, tmp_path):
    line = re.search(r"^rq (worker .*)", (ROOT / "docs" / "queue.md").read_text("utf-8"), re.M)[1]
    command = [*RQ, *(store.redis_url if "$" in word else word for word in line.split())]
    http = store.client(store.create_key("harbour"))
    with Process(command, tmp_path / "rq.log", cwd=ROOT, env=environment(lease_seconds=3)) as worker:
        eventually(lambda: http.get("/readyz").is_success, START_SECONDS)
        assert {solved(http)["result"]["revenue"] for _ in range(20)} == {"14"}
        assert not re.search("Waiting for Redis|horse", worker.log())
        job_id = submit(http, hard(), time_limit=600, threads=1)
        running(http, job_id)
        worker.descendants()[0].kill()
        running(http, job_id, attempt=2)
        worker.kill()
        worker.start()
        running(http, job_id, attempt=3)
        http.post(f"/v1/jobs/{job_id}/cancel")
        assert ended(http, job_id)["verification"]["valid"]


def test_a_stock_worker_solves_a_job_if_it_can_read_it_and_loses_none_if_not(store, tmp_path):
    read = submit(store.http)
    run_stock_worker(store, tmp_path, "--serializer", "json")
    assert get(store.http, read)["result"]["revenue"] == "14"

    unread = submit(store.http)
    run_stock_worker(store, tmp_path)
    assert "bidpack:default 0, 0 executing, 1 finished, 1 failed" in rq(store, "info", "--raw")
    with Worker(tmp_path, redis_url=store.redis_url):
        job = ended(store.http, unread)
    assert (job["status"], job["attempts"]) == ("succeeded", 1)
