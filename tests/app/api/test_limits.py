import gzip
import json
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.app.calls import SMALL, get, post, problem, submit
from tests.service import Service, eventually

BID = {"items": ["a"], "price": 1}


@pytest.fixture(scope="module")
def strict(tmp_path_factory):
    """No workers, so jobs stay queued."""
    limits = {
        "max_body_bytes": "100KiB",
        "max_bids": 5,
        "max_items": 4,
        "max_nesting": 6,
        "max_id_length": 12,
        "max_price_digits": 6,
        "max_time_limit": 5,
        "max_threads": 1,
        "max_queued_jobs": 3,
    }
    with Service(tmp_path_factory.mktemp("strict"), workers=0, **limits) as service:
        yield service


@pytest.fixture
def http(strict, request):
    return strict.client(strict.create_key(f"t{abs(hash(request.node.name))}"))


PADDED = json.dumps(SMALL).encode().ljust(100 * 1024 + 1)


@pytest.mark.parametrize(
    "way",
    [
        lambda: {"content": PADDED},
        lambda: {"content": iter([PADDED[:60_000], PADDED[60_000:]])},
        lambda: {"content": gzip.compress(PADDED)},
        lambda: {"content": gzip.compress(PADDED), "headers": {"Content-Encoding": "gzip"}},
        lambda: {"files": {"file": PADDED}},
    ],
    ids=["declared", "chunked", "gzip file", "gzip encoding", "multipart"],
)
def test_a_body_past_the_limit_is_refused_however_it_comes(http, way):
    assert "limit" in problem(http.post("/v1/jobs", **way()), 413, "too_large")["detail"]


def test_a_body_at_the_limit_is_accepted(http):
    assert post(http, PADDED[:-1]).status_code == 202


def test_a_declared_length_is_refused_before_the_body_is_sent(strict, http):
    head = f"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nAuthorization: {http.headers['authorization']}\r\n"
    with socket.create_connection((http.base_url.host, http.base_url.port), timeout=30) as connection:
        connection.sendall(f"{head}Content-Length: 9999999999\r\n\r\n".encode())
        assert connection.recv(12) == b"HTTP/1.1 413"


@pytest.mark.parametrize(
    ("auction", "query", "status", "cause"),
    [
        ({"bids": [BID] * 6}, {}, 413, "more than 5 bids"),
        ({"bids": [{"items": list("abcde"), "price": 1}]}, {}, 413, "more than 4 items"),
        (b'{"bids": ' + b"[" * 9000 + b"]" * 9000 + b"}", {}, 422, "6"),
        ({"bids": [BID | {"id": "x" * 13}]}, {}, 422, "longer than 12 characters"),
        ({"bids": [BID | {"price": "1234.567"}]}, {}, 422, "more than 6 digits"),
        (SMALL, {"time_limit": 6}, 422, "time_limit: time_limit may be at most 5"),
        (SMALL | {"options": {"threads": 2}}, {}, 422, "/options/threads: threads may be at most 1"),
    ],
    ids=["bids", "items", "nesting", "id", "digits", "time_limit", "threads"],
)
@pytest.mark.parametrize("route", ["/v1/jobs", "/v1/validate"])
def test_input_past_a_limit_is_refused_with_the_limit(http, route, auction, query, status, cause):
    body = auction if isinstance(auction, bytes) else json.dumps(auction)
    reply = http.post(route, content=body, params=query)
    assert reply.status_code == status
    assert cause in reply.json()["detail"]


def test_default_options_bend_to_the_limits(http):
    options = post(http).json()["options"]
    assert (options["time_limit"], options["threads"]) == (5, 1)


def test_a_tenants_queue_is_bounded_even_in_a_race(strict, http):
    key = {"Idempotency-Key": "first"}
    first = post(http, SMALL, key).json()["id"]
    with ThreadPoolExecutor(8) as threads:
        replies = list(threads.map(lambda _: post(http), range(8)))
    assert sorted(reply.status_code for reply in replies) == [202] * 2 + [429] * 6
    refused = post(http, PADDED[:-1])
    problem(refused, 429, "queue_full")
    assert int(refused.headers["retry-after"]) > 0

    assert post(http, SMALL, key).json()["id"] == first
    assert post(strict.client(strict.create_key("neighbour"))).status_code == 202
    http.post(f"/v1/jobs/{first}/cancel")
    assert post(http).status_code == 202


def test_a_job_cancelled_in_the_queue_has_no_result(http):
    job_id = submit(http)
    assert http.post(f"/v1/jobs/{job_id}/cancel").json()["status"] == "cancelled"
    assert "cancelled" in problem(http.get(f"/v1/jobs/{job_id}/result"), 409, "no_result")["detail"]
    assert http.get(f"/v1/jobs/{job_id}/auction").json()["name"] == "Two berths"


def test_without_workers_the_service_is_alive_but_not_ready(strict):
    assert strict.http.get("/healthz").status_code == 200
    problem(strict.http.get("/readyz"), 503, "no_workers")


def test_a_full_store_refuses_new_jobs_but_can_be_read_and_emptied(strict, http):
    job_id = submit(http)
    strict.redis.config_set("maxmemory", 1)
    try:
        refused = post(http)
        problem(refused, 503, "store_full")
        assert int(refused.headers["retry-after"]) > 0
        assert [job["id"] for job in http.get("/v1/jobs").json()["jobs"]] == [job_id]
        assert get(http, job_id)["status"] == "queued"
        assert strict.http.get("/metrics").status_code == 200
        assert http.delete(f"/v1/jobs/{job_id}").status_code == 204
    finally:
        strict.redis.config_set("maxmemory", 0)
    eventually(lambda: post(http).status_code == 202)
