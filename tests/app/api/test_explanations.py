import pytest

import bidpack
from tests.app.calls import hard, problem, solved
from tests.purchases import CAP, ONE_CARRIER, TENDER


@pytest.fixture
def http(keyed_service, request):
    return keyed_service.client(keyed_service.create_key(request.node.name[5:35]))


def test_a_worker_gives_the_librarys_explanation(http):
    job = solved(http, TENDER)
    reply = http.post(f"/v1/jobs/{job['id']}/explanations?wait=50", json={"bid": "e2"})
    expected = bidpack.explain(TENDER, job["result"], "e2").model_dump(mode="json")
    assert (reply.status_code, reply.json()["explanation"]) == (200, expected)
    assert http.get(reply.headers["location"]).json() == reply.json()
    assert http.get(f"/v1/jobs/{job['id']}/account?bid=e2").json().items() <= expected.items()


def test_it_is_no_job_and_goes_with_the_job_that_it_explains(keyed_service, http):
    job = solved(http, hard(), time_limit=0.1)
    loser = next(str(n) for n in range(99) if str(n) not in {won["bid"] for won in job["result"]["winners"]})
    reply = http.post(f"/v1/jobs/{job['id']}/explanations", json={"bid": loser, "time_limit": 600})
    assert reply.status_code == 202
    for status, expected in ((None, [job["id"]]), ("queued", []), ("running", [])):
        listed = http.get("/v1/jobs", params={"status": status} if status else {}).json()["jobs"]
        assert [one["id"] for one in listed] == expected
    problem(http.get(f"/v1/jobs/{reply.json()['id']}"), 404, "not_found")
    stranger = keyed_service.client(keyed_service.create_key("explanations-stranger"))
    problem(stranger.get(reply.headers["location"]), 404, "not_found")
    http.delete(f"/v1/jobs/{job['id']}")
    assert not keyed_service.redis.keys(f"bidpack:job:{reply.json()['id']}*")


def test_what_cannot_be_explained_is_refused_at_once(http):
    url = f"/v1/jobs/{solved(http, TENDER)['id']}/explanations"
    assert "did you mean 'e2'" in problem(http.post(url, json={"bid": "e22"}), 422, "invalid_input")["detail"]
    problem(http.post(url, json={"bid": "e2", "time_limit": 10**6}), 422, "invalid_input")
    infeasible = solved(http, TENDER | {"rules": [CAP, ONE_CARRIER]})
    problem(http.get(f"/v1/jobs/{infeasible['id']}/account?bid=e2"), 409, "no_allocation")
