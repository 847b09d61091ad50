"""Auctions to post, and the calls that most tests of the API make."""

import json
import random
from functools import cache
from pathlib import Path

from tests.service import eventually

ROOT = Path(__file__).parents[2]
HARBOUR = (ROOT / "examples" / "harbour.json").read_bytes()
HARBOUR_REVENUE = "183750.5"

SMALL = {
    "name": "Two berths",
    "bids": [
        {"id": "a", "bidder": "Acme", "items": ["north"], "price": "8"},
        {"id": "b", "bidder": "Borealis", "items": ["south"], "price": "6"},
        {"id": "c", "bidder": "Cove", "items": ["north", "south"], "price": "10"},
    ],
}


@cache
def hard(bids=1500, items=250):
    """An auction that no solver proves in minutes, so that its job runs to its time limit."""
    rng = random.Random(1)
    offers = [{"items": rng.sample(range(items), 6), "price": rng.randint(900, 1000)} for _ in range(bids)]
    return json.dumps({"bids": offers}).encode()


def post(http, auction=SMALL, headers=None, **query):
    body = auction if isinstance(auction, bytes) else json.dumps(auction)
    return http.post("/v1/jobs", content=body, params=query, headers=headers)


def submit(http, auction=SMALL, **query):
    """The id of a new job."""
    reply = post(http, auction, **query)
    assert reply.status_code == 202, reply.text
    return reply.json()["id"]


def solved(http, auction=SMALL, **query):
    reply = post(http, auction, wait=50, **query)
    assert reply.status_code == 200, reply.text
    return reply.json()


def get(http, job_id, **query):
    return http.get(f"/v1/jobs/{job_id}", params=query).json()


def ended(http, job_id):
    def poll():
        job = get(http, job_id, wait=5)
        return job if job.get("finished_at") else None

    return eventually(poll, 280)


def running(http, job_id, attempt=1):
    """The job, once this attempt has reported an allocation."""

    def poll():
        job = get(http, job_id)
        assert not job.get("finished_at"), job["status"]
        has_allocation = job.get("progress") and job["progress"]["objective"] not in ("0", None)
        return job if has_allocation and (job["status"], job["attempts"]) == ("running", attempt) else None

    return eventually(poll, 280)


def metrics(http):
    lines = (line.rpartition(" ") for line in http.get("/metrics").text.splitlines() if line[0] != "#")
    return {name: float(value) for name, _, value in lines}


def problem(reply, status, code):
    """The body of a reply that must be this error."""
    assert reply.status_code == status, reply.text
    assert reply.headers["content-type"] == "application/problem+json"
    body = reply.json()
    assert (body["status"], body["code"]) == (status, code)
    return body
