import json

import pytest

import bidpack
from tests.app.calls import get, post, problem, running, solved, submit
from tests.purchases import CAP, COST, INFEASIBLE, ONE_CARRIER, SAVINGS, TENDER, hard_tender
from tests.service import Service


def events(http, job_id):
    lines = http.get(f"/v1/jobs/{job_id}/events").text.splitlines()
    return [json.loads(line.removeprefix("data: ")) for line in lines if line.startswith("data: ")]


def test_a_purchase_has_a_cost_and_a_lower_bound_wherever_a_sale_has_revenue(service):
    job = solved(service.http, TENDER)
    summary, last = job["summary"], events(service.http, job["id"])[-1]
    assert (job["direction"], summary["cost"], summary["savings"], summary["revenue"]) == (
        "buy",
        COST,
        SAVINGS,
        None,
    )
    for figures in (summary, job["progress"], last):
        assert (figures["objective"], figures["lower_bound"], figures["upper_bound"]) == (COST, COST, None)
    stored = service.http.get(f"/v1/jobs/{job['id']}/auction").content
    assert bidpack.verify(bidpack.read(stored), job["result"]).valid


@pytest.mark.parametrize(
    ("auction", "time_limit", "status"),
    [(INFEASIBLE, 10, "infeasible"), (hard_tender("exact"), 0.05, "unknown")],
    ids=["infeasible", "out of time"],
)
def test_a_job_without_an_allocation_succeeds_and_says_so(service, auction, time_limit, status):
    job = solved(service.http, auction, time_limit=time_limit)
    assert (job["status"], job["summary"]["status"], job["summary"]["objective"]) == (
        "succeeded",
        status,
        None,
    )
    assert events(service.http, job["id"])[-1]["objective"] is None
    assert f",status,{status}," in service.http.get(f"/v1/jobs/{job['id']}/result?format=csv").text
    with bidpack.Client(service.url) as client:
        assert client.result(job["id"]).status == client.job(job["id"]).summary.status == status


def test_payments_that_do_not_exist_fail_the_job_with_their_cause(service):
    bids = [bid for bid in TENDER["bids"] if bid["bidder"] == "Northline"]
    job = solved(service.http, TENDER | {"bids": bids, "rules": []}, payments="vcg")
    assert (job["status"], job["error"]["code"]) == ("failed", "invalid_input")
    assert "Northline" in job["error"]["message"]
    assert "fault in bidpack" not in job["error"]["message"]


def test_a_running_tender_reports_progress_and_keeps_its_best_when_cancelled(service):
    job_id = submit(service.http, hard_tender(), time_limit=50, threads=1)
    seen = running(service.http, job_id)["progress"]
    service.http.post(f"/v1/jobs/{job_id}/cancel")
    job = get(service.http, job_id, wait=10)
    result = job["result"]
    assert (job["status"], result["status"], result["stats"]["stop_reason"]) == (
        "cancelled",
        "feasible",
        "cancelled",
    )
    assert (
        float(seen["lower_bound"])
        <= float(result["lower_bound"])
        < float(result["cost"])
        <= float(seen["objective"])
    )


def test_quantities_rules_and_discounts_have_limits(tmp_path):
    discounts = [{"min_spend": step, "percent": step} for step in (1, 2)]
    with Service(tmp_path, workers=0, max_quantity=120, max_rules=1, max_discounts=1) as service:
        http = service.http
        for change, cause in (
            ({"items": [{"id": "a", "quantity": 121}], "bids": []}, "more than 120, the limit"),
            ({"bidders": [{"id": "Eastway", "discounts": discounts}]}, "more than 1, the limit"),
        ):
            assert cause in problem(post(http, TENDER | change), 422, "invalid_input")["detail"]
        problem(post(http, INFEASIBLE), 413, "too_large")
        url = http.post("/v1/auctions", json=TENDER).headers["location"]
        problem(http.post(f"{url}/jobs", json={"rules": [CAP, ONE_CARRIER]}), 413, "too_large")
