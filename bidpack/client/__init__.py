"""A client for a bidpack service."""

from bidpack.client.bidder import BidderClient
from bidpack.client.client import Client
from bidpack.client.errors import JobFailedError, ServiceError, UnreachableError
from bidpack.client.models import Invitation, Job, OpenAuction
from bidpack.protocol.auctions import AddedBids, StandingBid
from bidpack.protocol.jobs import Validation

__all__ = [
    "AddedBids",
    "BidderClient",
    "Client",
    "Invitation",
    "Job",
    "JobFailedError",
    "OpenAuction",
    "ServiceError",
    "StandingBid",
    "UnreachableError",
    "Validation",
]
