"""What can go wrong between a client and its service."""

from collections.abc import Iterable

from bidpack.client.models import Job
from bidpack.model.errors import BidpackError, Choice, Problem


class ServiceError(BidpackError):
    """The service refused a request. `code` names the kind, and `errors` lists the faults in the input.

    If the first is a question about a file, `choices` has its answers.
    """

    def __init__(
        self,
        status: int,
        code: str,
        detail: str,
        errors: Iterable[Problem] = (),
        choices: Iterable[Choice] = (),
    ) -> None:
        self.choices = list(choices)
        self.status, self.code, self.detail, self.errors = status, code, detail, list(errors)
        super().__init__(status, code, detail, self.errors)

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors)) or self.detail


class UnreachableError(BidpackError):
    """The service did not answer, however often it was asked."""


class JobFailedError(BidpackError):
    """A job ended without a result."""

    def __init__(self, job: Job) -> None:
        self.job = job
        super().__init__(job)

    def __str__(self) -> str:
        cause = self.job.error.message if self.job.error else "It was cancelled before it had an allocation."
        return f"Job {self.job.id} has no result. {cause}"
