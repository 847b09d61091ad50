import io
import json
import zipfile

import pytest

import bidpack
from tests.app.calls import (
    HARBOUR,
    HARBOUR_REVENUE,
    SMALL,
    ended,
    get,
    hard,
    metrics,
    post,
    problem,
    running,
    solved,
    submit,
)
from tests.service import eventually


@pytest.fixture
def http(service):
    return service.http


def test_a_post_is_accepted_and_ends_with_a_verified_result(http):
    reply = post(http, HARBOUR)
    assert reply.status_code == 202
    assert reply.json()["status"] == "queued"
    assert reply.json()["result"] is None

    job = http.get(reply.headers["location"], params={"wait": 50}).json()
    assert job["status"] == "succeeded"
    assert job["name"] == "Harbour berths, 2027 season"
    assert job["counts"] == {"bids": 8, "items": 7, "bidders": 4}
    assert job["created_at"][:19] <= job["started_at"][:19] <= job["finished_at"][:19]
    assert job["verification"]["valid"] is True
    assert job["summary"]["revenue"] == job["result"]["revenue"] == HARBOUR_REVENUE
    assert bidpack.verify(bidpack.read(HARBOUR), job["result"]).valid


def test_a_jobs_documents_agree_with_each_other(http):
    job = solved(http, HARBOUR, seed=7)
    result, certificate, auction = (
        http.get(f"/v1/jobs/{job['id']}/{name}") for name in ("result", "certificate", "auction")
    )
    assert result.json() == job["result"]
    assert certificate.json() == job["result"]["certificate"]
    assert auction.json()["options"] == {"seed": 7}
    assert bidpack.verify(bidpack.read(auction.content), result.json()).valid
    assert result.headers["cache-control"] == "no-store"


def test_a_result_downloads_as_a_spreadsheet(http):
    url = f"/v1/jobs/{solved(http)['id']}/result"
    as_csv, as_xlsx = (http.get(url, params={"format": name}) for name in ("csv", "xlsx"))
    assert as_csv.headers["content-type"] == "text/csv; charset=utf-8"
    assert "Borealis" in as_csv.text
    assert as_xlsx.headers["content-disposition"].endswith('.xlsx"')
    assert "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(as_xlsx.content)).namelist()
    problem(http.get(url, params={"format": "pdf"}), 422, "invalid_input")


def test_amounts_stay_exact(http):
    body = b'{"bids": [{"items": ["a"], "price": 0.1}, {"items": ["b"], "price": 1234567890123456789.2}]}'
    assert solved(http, body)["result"]["revenue"] == "1234567890123456789.3"


def test_no_bids_sell_nothing(http):
    assert solved(http, {"items": ["a"], "bids": []})["result"]["unsold"] == ["a"]


def test_the_query_overrides_the_auctions_own_options(http):
    auction = SMALL | {"options": {"seed": 3, "time_limit": 5}}
    result = solved(http, auction, seed=4, payments="vcg", item_shares="true")["result"]
    assert (result["stats"]["seed"], result["stats"]["time_limit"]) == (4, 5)
    assert [entry["payment"] for entry in result["payments"]["bidders"]] == ["4", "2"]
    assert result["item_shares"] == {"north": "8", "south": "6"}


@pytest.mark.parametrize("algorithm", ["local_search", "ls_with_cost", "round_up"])
def test_each_of_the_papers_methods_runs_as_a_job(http, algorithm):
    job = solved(http, HARBOUR, algorithm=algorithm)
    assert (job["status"], job["result"]["stats"]["algorithm"]) == ("succeeded", algorithm)


@pytest.mark.parametrize(
    ("query", "location", "message"),
    [
        pytest.param({"payment": "vcg"}, "payment", "did you mean 'payments'", id="misspelt name"),
        pytest.param({"time_limit": "soon"}, "time_limit", "valid number", id="word for a number"),
        pytest.param({"time_limit": "nan"}, "time_limit", "finite", id="NaN"),
        pytest.param({"wait": "-1"}, "wait", "greater than or equal to 0", id="negative wait"),
        pytest.param({"encoding": "klingon"}, "encoding", "not a known text encoding", id="unknown encoding"),
    ],
)
def test_a_bad_parameter_is_named(http, query, location, message):
    (fault,) = problem(post(http, **query), 422, "invalid_input")["errors"]
    assert fault["location"] == location
    assert message in fault["message"]


def test_every_bad_bid_is_listed_up_to_a_hundred(http):
    auction = {"bids": [{"items": ["a"], "price": -1}] * 150}
    errors = problem(post(http, auction), 422, "invalid_input")["errors"]
    assert [fault["location"] for fault in errors] == [f"/bids/{n}/price" for n in range(100)]


@pytest.mark.parametrize(
    "job_id", ["0" * 32, "nonsense", "a:data"], ids=["well formed", "a word", "with a colon"]
)
def test_an_unknown_job_is_not_found(http, job_id):
    problem(http.get(f"/v1/jobs/{job_id}"), 404, "not_found")


def test_unknown_routes_and_methods_are_problems_too(http):
    problem(http.get("/v1/nothing"), 404, "not_found")
    problem(http.put("/v1/jobs"), 405, "method_not_allowed")


def test_a_cancelled_job_keeps_its_best_allocation(http):
    reply = post(http, hard(), time_limit=600, wait=0.05)
    assert reply.status_code == 202
    job_id = reply.json()["id"]
    seen = running(http, job_id)["progress"]
    for name in ("result", "certificate"):
        problem(http.get(f"/v1/jobs/{job_id}/{name}"), 409, "no_result")

    job = http.post(f"/v1/jobs/{job_id}/cancel", params={"wait": 50}).json()
    assert (job["status"], job["result"]["stats"]["stop_reason"]) == ("cancelled", "cancelled")
    assert int(job["result"]["objective"]) >= int(seen["objective"])
    assert bidpack.verify(bidpack.read(hard()), job["result"]).valid


def test_cancelling_an_ended_job_changes_nothing(http):
    job = solved(http)
    assert http.post(f"/v1/jobs/{job['id']}/cancel").json() == job


def test_deleting_a_running_job_frees_its_worker_and_leaves_nothing(service, http):
    jobs = [submit(http, hard(), time_limit=600) for _ in range(2)]
    for job_id in jobs:
        running(http, job_id)
    for job_id in jobs:
        assert http.delete(f"/v1/jobs/{job_id}").status_code == 204
    assert solved(http)["status"] == "succeeded"
    for job_id in jobs:
        service.await_output(f'result dropped", "job_id": "{job_id}')
        problem(http.delete(f"/v1/jobs/{job_id}"), 404, "not_found")
        assert not service.redis.keys(f"bidpack:*{job_id}*")
        eventually(lambda job_id=job_id: not service.redis.keys(f"*{job_id}*"))


def events_of(http, job_id):
    with http.stream("GET", f"/v1/jobs/{job_id}/events") as reply:
        assert reply.headers["content-type"].startswith("text/event-stream")
        for line in reply.iter_lines():
            if line.startswith("data: "):
                yield json.loads(line.removeprefix("data: "))


def test_events_arrive_while_the_job_runs_and_are_replayed_afterwards(http):
    job_id = submit(http, hard(), time_limit=600)
    live = []
    for event in events_of(http, job_id):
        live.append(event)
        if event["objective"] not in (None, "0"):
            http.post(f"/v1/jobs/{job_id}/cancel")
    result = get(http, job_id)["result"]
    assert (live[-1]["status"], live[-1]["objective"]) == ("cancelled", result["objective"])

    points = [event for event in live if event["objective"] is not None]
    assert {event["status"] for event in points[:-1]} == {"running"}
    objectives = [int(event["objective"]) for event in points]
    assert objectives == sorted(objectives)
    assert list(events_of(http, job_id)) == points


def test_a_stream_closes_when_its_job_is_deleted(http):
    job_id = submit(http, hard(), time_limit=600)
    for event in events_of(http, job_id):
        assert event["status"] in ("queued", "running")
        http.delete(f"/v1/jobs/{job_id}")


def test_jobs_are_listed_newest_first_in_pages(keyed_service):
    http = keyed_service.client(keyed_service.create_key("lister"))
    ids = [submit(http) for _ in range(5)]
    for job_id in ids:
        ended(http, job_id)

    first = http.get("/v1/jobs", params={"limit": 3}).json()
    newer = solved(http)["id"]
    second = http.get("/v1/jobs", params={"limit": 3, "cursor": first["next_cursor"]}).json()
    assert [job["id"] for job in first["jobs"] + second["jobs"]] == ids[::-1]
    assert second["next_cursor"] is None
    assert first["jobs"][0]["summary"]["revenue"] == "14"
    assert "result" not in first["jobs"][0]

    assert http.get("/v1/jobs", params={"status": "succeeded"}).json()["jobs"][0]["id"] == newer
    assert http.get("/v1/jobs", params={"status": "queued"}).json() == {"jobs": [], "next_cursor": None}
    problem(http.get("/v1/jobs", params={"cursor": "x"}), 422, "invalid_input")


def test_metrics_count_a_job(keyed_service):
    http = keyed_service.client(keyed_service.create_key("counted"))
    before = metrics(keyed_service.http)
    solved(http)
    after = metrics(keyed_service.http)
    for name in (
        "bidpack_jobs_accepted_total",
        'bidpack_jobs_ended_total{status="succeeded"}',
        "bidpack_job_wait_seconds_count",
        'bidpack_job_solve_seconds_bucket{le="+Inf"}',
    ):
        assert after[name] == before[name] + 1
    assert (after["bidpack_workers"], after["bidpack_queue_depth"]) == (2, 0)
    assert "counted" not in keyed_service.http.get("/metrics").text
