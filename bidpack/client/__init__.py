"""A client for a bidpack service."""

from bidpack.client.client import Client
from bidpack.client.errors import JobFailedError, ServiceError, UnreachableError
from bidpack.client.models import Job, Validation

__all__ = ["Client", "Job", "JobFailedError", "ServiceError", "UnreachableError", "Validation"]
