"""One tenant's uploads, and the others'."""

import gzip
import json
import socket
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager

import pytest

from tests.app.calls import SMALL, post, problem, submit
from tests.service import Service, eventually

pytestmark = pytest.mark.slow

LARGE = json.dumps(SMALL).encode().ljust(200_000)


@contextmanager
def stalled_upload(http):
    """A large upload that has been given its room, and then stops."""
    head = f"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nAuthorization: {http.headers['authorization']}\r\n"
    with socket.create_connection((http.base_url.host, http.base_url.port), timeout=30) as connection:
        connection.sendall(f"{head}Content-Length: {len(LARGE)}\r\n\r\n".encode() + LARGE[:-1])
        for _ in range(20):
            http.get("/v1/jobs")
        yield


def test_a_tenants_uploads_wait_for_memory_and_hold_up_nobody_else(tmp_path):
    with Service(tmp_path, workers=0, max_upload_memory="300KB") as service, ThreadPoolExecutor() as threads:
        greedy, other = (service.client(service.create_key(tenant)) for tenant in ("greedy", "other"))
        with stalled_upload(greedy):
            packed = threads.submit(post, greedy, gzip.compress(LARGE), {"Content-Encoding": "gzip"})
            submit(other, LARGE), submit(greedy, SMALL)
            assert not wait([packed], 0.5).done
        assert packed.result().status_code == 202


def test_a_request_that_waits_for_its_result_gives_its_room_back(tmp_path):
    with ThreadPoolExecutor() as threads, Service(tmp_path, workers=0, max_upload_memory="300KB") as service:
        threads.submit(post, service.client(), LARGE, wait=50)
        eventually(lambda: service.http.get("/v1/jobs").json()["jobs"])
        assert service.http.post("/v1/jobs", content=LARGE, timeout=20).status_code == 202


def test_reading_has_a_deadline_and_its_reader_is_killed(tmp_path):
    with Service(tmp_path, workers=0, max_read_seconds=2) as service:
        endless = b"bidder,items,price\n" + b"a,b,1\n" * 1_900_000
        assert "more than 2 s" in problem(post(service.http, endless), 413, "too_large")["detail"]
        # Redis, the API, and the process that forks its readers.
        eventually(lambda: len(service.descendants()) == 3)


def test_a_tenant_past_its_quota_is_told_how_to_go_on(tmp_path):
    with Service(tmp_path, workers=0, max_tenant_bytes=2000) as service:
        job_id = submit(service.http)
        for refused in (post(service.http), post(service.http, LARGE), service.http.post("/v1/auctions")):
            assert "Delete old jobs" in problem(refused, 413, "over_quota")["detail"]
        service.http.delete(f"/v1/jobs/{job_id}")
        submit(service.http)
