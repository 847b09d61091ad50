from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.app.calls import HARBOUR, SMALL, post, problem

KEY = {"Idempotency-Key": "tender 41"}


@pytest.fixture
def http(keyed_service, request):
    return keyed_service.client(keyed_service.create_key(request.node.name[:60]))


def test_racing_retries_make_one_job(http):
    with ThreadPoolExecutor(12) as threads:
        replies = list(threads.map(lambda _: post(http, SMALL, KEY), range(12)))
    assert {reply.status_code for reply in replies} == {202}
    (job,) = http.get("/v1/jobs").json()["jobs"]
    assert {reply.json()["id"] for reply in replies} == {job["id"]}
    assert post(http, SMALL, KEY, wait=50).json()["result"]["revenue"] == "14"


def test_a_key_is_not_for_another_body_or_other_options(http):
    post(http, SMALL, KEY, wait=50)
    problem(post(http, HARBOUR, KEY), 422, "idempotency_key_reused")
    problem(post(http, SMALL, KEY, payments="vcg"), 422, "idempotency_key_reused")


def test_a_form_is_the_same_request_under_a_new_boundary(http):
    first, second = (http.post("/v1/jobs?wait=50", files={"file": HARBOUR}, headers=KEY) for _ in range(2))
    assert first.request.headers["content-type"] != second.request.headers["content-type"]
    assert first.json()["id"] == second.json()["id"]


def test_a_key_goes_with_its_job(http):
    http.delete(post(http, SMALL, KEY).headers["location"])
    assert post(http, HARBOUR, KEY, wait=50).status_code == 200


def test_tenants_do_not_share_keys(keyed_service, http):
    other = keyed_service.client(keyed_service.create_key("same-key"))
    assert post(http, SMALL, KEY, wait=50).json()["id"] != post(other, SMALL, KEY, wait=50).json()["id"]
