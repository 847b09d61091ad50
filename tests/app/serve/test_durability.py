"""Every test here kills real processes, and ends by checking that each accepted job has one result."""

import os
import signal
import threading
from contextlib import suppress

import httpx
import psutil
import pytest

from tests.app.calls import SMALL, ended, get, hard, metrics, post, problem, running, solved, submit
from tests.service import Service, Worker, eventually, is_alive

SUCCEEDED = 'bidpack_jobs_ended_total{status="succeeded"}'


@pytest.fixture(scope="module")
def mortal(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mortal") / "sealed bids"
    with Service(folder, workers=1, spare_worker=False, lease_seconds=2) as service:
        yield service


def child(service, word):
    """The supervisor's child with this word in its command."""

    def find():
        with suppress(psutil.Error):
            for process in psutil.Process(service.process.pid).children():
                if any(word in part for part in (process.name(), *process.cmdline()[4:5])):
                    return process

    return eventually(find)


def work_process(service):
    (process,) = child(service, "worker").children()
    return process


def long_job(service):
    job_id = submit(service.http, hard(), time_limit=600, threads=1)
    running(service.http, job_id)
    return job_id


def finish(service, job_id, attempts):
    """The job must be running for this time, and must then end with its one result."""
    running(service.http, job_id, attempts)
    service.http.post(f"/v1/jobs/{job_id}/cancel")
    job = ended(service.http, job_id)
    assert (job["attempts"], job["verification"]["valid"]) == (attempts, True)
    assert service.log().count(f'"Job ended", "job_id": "{job_id}"') <= 1


def test_a_killed_work_process_has_its_job_run_again_first(mortal):
    job_id, behind = long_job(mortal), submit(mortal.http)
    work_process(mortal).kill()
    running(mortal.http, job_id, attempt=2)
    assert get(mortal.http, behind)["status"] == "queued"
    finish(mortal, job_id, attempts=2)
    assert ended(mortal.http, behind)["status"] == "succeeded"


def test_a_job_that_kills_its_worker_three_times_fails(mortal):
    job_id = long_job(mortal)
    for attempt in (1, 2, 3):
        running(mortal.http, job_id, attempt)
        work_process(mortal).kill()
    job = ended(mortal.http, job_id)
    assert (job["status"], job["error"]["code"], job["result"]) == ("failed", "worker_died", None)
    assert "died 3 times" in problem(mortal.http.get(f"/v1/jobs/{job_id}/result"), 409, "no_result")["detail"]
    assert solved(mortal.http)["status"] == "succeeded"


@pytest.mark.slow
def test_a_killed_worker_takes_its_processes_with_it_and_is_replaced(mortal):
    job_id = long_job(mortal)
    pool = child(mortal, "worker")
    family = pool.children(recursive=True)
    pool.kill()
    eventually(lambda: not any(map(is_alive, family)))
    finish(mortal, job_id, attempts=2)


def test_a_killed_api_is_replaced_and_the_job_goes_on(mortal):
    job_id = long_job(mortal)
    api = child(mortal, "api")
    readers = api.children()
    assert readers
    api.kill()
    eventually(lambda: not any(map(is_alive, [api, *readers])))
    finish(mortal, job_id, attempts=1)


def test_no_accepted_job_is_lost_or_doubled_when_valkey_is_killed_under_load(mortal):
    before = metrics(mortal.http)[SUCCEEDED]
    accepted, refusals, enough = [], [], threading.Event()

    def keep_posting():
        while not enough.is_set() or len(accepted) < len(keys):
            keys.add(key := str(len(accepted)))
            with suppress(httpx.TransportError):
                reply = post(mortal.http, SMALL, {"Idempotency-Key": key})
                accepted.append(reply.json()["id"]) if reply.status_code == 202 else refusals.append(reply)

    keys = set()
    poster = threading.Thread(target=keep_posting)
    poster.start()
    try:
        for _ in range(2):
            target = len(accepted) + 5
            eventually(lambda target=target: len(accepted) >= target)
            valkey = child(mortal, "valkey")
            valkey.kill()
            eventually(lambda valkey=valkey: not is_alive(valkey))
    finally:
        enough.set()
        poster.join()

    assert refusals
    for reply in refusals:
        problem(reply, 503, "store_unavailable")
        assert reply.headers["retry-after"] == "1"
    assert {ended(mortal.http, job_id)["result"]["revenue"] for job_id in accepted} == {"14"}
    assert metrics(mortal.http)[SUCCEEDED] == before + len(accepted)


@pytest.mark.slow
def test_a_frozen_worker_cannot_overwrite_the_result_of_its_successor(mortal, tmp_path):
    job_id = long_job(mortal)
    pool, process = child(mortal, "worker"), work_process(mortal)
    for frozen in (pool, process):
        frozen.suspend()
    try:
        with Worker(tmp_path, redis_url=mortal.redis_url, lease_seconds=2):
            finish(mortal, job_id, attempts=2)
    finally:
        for frozen in (pool, process):
            frozen.resume()
    job = get(mortal.http, job_id)
    mortal.await_output(f'result dropped", "job_id": "{job_id}')
    assert get(mortal.http, job_id) == job


@pytest.mark.slow
def test_everything_killed_at_once_starts_again_on_the_same_folder(mortal):
    done = solved(mortal.http)
    job_id, behind = long_job(mortal), submit(mortal.http)
    for process in [mortal.process, *mortal.descendants()]:
        with suppress(ProcessLookupError):
            os.kill(process.pid, signal.SIGKILL)
    mortal.process.wait()

    mortal.start()
    assert get(mortal.http, done["id"]) == done
    finish(mortal, job_id, attempts=2)
    assert ended(mortal.http, behind)["result"]["revenue"] == "14"


@pytest.mark.slow
def test_a_killed_supervisor_leaves_no_orphan(mortal):
    job_id = long_job(mortal)
    family = mortal.descendants()
    mortal.kill()
    eventually(lambda: not any(map(is_alive, family)), 10)
    mortal.start()
    finish(mortal, job_id, attempts=2)
