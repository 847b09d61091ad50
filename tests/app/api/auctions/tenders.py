"""A tender with invited bidders, whose secrets are easy to find in a reply."""

from copy import copy
from datetime import UTC, datetime, timedelta
from uuid import uuid4

from tests.app.api.auctions.calls import Desk

TERMS = {
    "name": "Lanes",
    "direction": "buy",
    "items": [
        {"id": "north", "quantity": 10, "baseline": "77.125", "reserve": "88.375", "tags": ["SECRET tag"]},
        {"id": "south", "quantity": 4, "reserve": "99.625"},
    ],
    "bidders": [{"id": "SECRET rival", "fixed_cost": "3.875"}],
    "rules": [{"name": "SECRET rule", "limit": "winners", "max": 2}],
}
SECRETS = ("SECRET", "77.125", "88.375", "99.625", "3.875", "41.625", "17.875")


def rate(lot, price, most=10, **fields):
    return {"items": [lot], "price": price, "max_quantity": most, **fields}


def in_seconds(seconds):
    return (datetime.now(UTC) + timedelta(seconds=seconds)).isoformat()


class Tender(Desk):
    """The auctioneer's desk, in a tenant of its own."""

    def __init__(self, service, **changes):
        self.service, self.tenant = service, uuid4().hex
        self.key = service.create_key(self.tenant)
        super().__init__(service.client(self.key), TERMS | changes)

    def invite(self, bidder):
        """The bidder's desk, with its `invitation`."""
        reply = self.http.post(f"{self.url}/invitations", json={"bidder": bidder})
        assert reply.status_code == 201, reply.text
        desk = copy(self)
        desk.invitation, desk.http = reply.json(), self.service.client(reply.json()["token"])
        return desk

    def publish(self, job):
        return self.http.post(f"{self.url}/award", json={"job_id": job["id"]})

    def log(self):
        return self.http.get(f"{self.url}/log").raise_for_status().json()["entries"]
