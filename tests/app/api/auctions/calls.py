"""The calls that tests of open auctions make."""

import json
from urllib.parse import quote


def bid(items="a", price=1, **fields):
    return {"items": items.split(), "price": price, **fields}


def retry_key(key):
    return {"Idempotency-Key": key} if key else None


class Desk:
    """One open auction, created from a JSON document or a file."""

    def __init__(self, http, auction=None, **query):
        body = auction if isinstance(auction, bytes) else json.dumps(auction or {})
        reply = http.post("/v1/auctions", content=body, params=query)
        assert reply.status_code == 201, reply.text
        self.http, self.created, self.url = http, reply.json(), reply.headers["location"]

    def get(self):
        return self.http.get(self.url).json()

    def post(self, bids, key=None, **query):
        body = bids if isinstance(bids, bytes) else json.dumps({"bids": bids})
        return self.http.post(f"{self.url}/bids", content=body, params=query, headers=retry_key(key))

    def add(self, *bids):
        """Their ids."""
        reply = self.post(bids)
        assert reply.status_code == 201, reply.text
        return reply.json()["ids"]

    def bids(self, limit=1000):
        found, query = [], {"limit": limit}
        while True:
            page = self.http.get(f"{self.url}/bids", params=query).json()
            found += page["bids"]
            if page["next_cursor"] is None:
                return found
            query["cursor"] = page["next_cursor"]

    def ids(self, limit=1000):
        return [entry["id"] for entry in self.bids(limit)]

    def bid_url(self, bid_id):
        return f"{self.url}/bids/{quote(bid_id, safe='')}"

    def withdraw(self, bid_id, key=None):
        return self.http.delete(self.bid_url(bid_id), headers=retry_key(key))

    def state_terms(self, key=None, **terms):
        return self.http.put(f"{self.url}/terms", json=terms, headers=retry_key(key))

    def amend(self, **changes):
        return self.http.patch(self.url, json=changes)

    def open_round(self, job, key=None, **body):
        return self.http.post(
            f"{self.url}/rounds", json={"job_id": job["id"], **body}, headers=retry_key(key)
        )

    def feedback(self, **query):
        return self.http.get(f"{self.url}/feedback", params=query).raise_for_status().json()

    def quote(self, items, **fields):
        return self.http.post(f"{self.url}/quote", json={"items": items.split(), **fields})

    def board(self, **query):
        return self.http.get(f"{self.url}/board", params=query).raise_for_status().json()

    def archive(self):
        return self.http.get(f"{self.url}/archive").raise_for_status().content

    def close(self):
        return self.http.post(f"{self.url}/close")

    def order(self, body=None, key=None, **query):
        return self.http.post(f"{self.url}/jobs", json=body, params=query, headers=retry_key(key))

    def solve(self, body=None, **query):
        reply = self.order(body, wait=50, **query)
        assert reply.status_code == 200, reply.text
        return reply.json()

    def snapshot(self):
        """The auction that a job would get now."""
        job_id = self.order().json()["id"]
        return self.http.get(f"/v1/jobs/{job_id}/auction").json()
