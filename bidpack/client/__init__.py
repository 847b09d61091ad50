"""A client for a bidpack service."""

from bidpack.client.client import Client
from bidpack.client.errors import JobFailedError, ServiceError, UnreachableError
from bidpack.client.models import AddedBids, Job, OpenAuction, StandingBid, Validation

__all__ = [
    "AddedBids",
    "Client",
    "Job",
    "JobFailedError",
    "OpenAuction",
    "ServiceError",
    "StandingBid",
    "UnreachableError",
    "Validation",
]
