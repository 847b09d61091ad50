"""One tenant's jobs in Redis."""

import re
from typing import NamedTuple, cast
from uuid import uuid4

from redis import Redis

from bidpack.model.result import Progress
from worker.store.documents import Submission, unpack, with_member
from worker.store.queues import enqueue, queue_of
from worker.store.records import FORMAT_VERSION, Job, Status
from worker.store.scripts import DEFAULT_TENANT as DEFAULT_TENANT
from worker.store.scripts import as_arguments, pairs, run_script

_ID = re.compile("[0-9a-f]{32}")
_UNPACKING_BYTES_PER_SECOND = 500_000


class NoSuchJobError(LookupError):
    """There is no such job, or it is another tenant's."""


class QueueFullError(Exception):
    """The tenant has as many queued jobs as it may."""


class OverQuotaError(Exception):
    """The tenant stores as much as it may."""


class KeyReusedError(Exception):
    """The idempotency key was used before, for a different request."""


class Idempotency(NamedTuple):
    """The arguments of `recall` and `remember` in the scripts. Both are empty for a request without a key."""

    redis_key: str = ""
    fingerprint: str = ""


class Admission(NamedTuple):
    """The terms on which a job is accepted."""

    max_queued: int
    overrun_seconds: float
    quota: int = 0
    """The bytes that the tenant may store; 0 is no limit."""


def is_id(text: str) -> bool:
    """Whether `text` has the form of our ids. No other text from a request may become part of a key."""
    return _ID.fullmatch(text) is not None


def job_key(job_id: str) -> str:
    return f"bidpack:job:{job_id}"


class Jobs:
    """Every method raises NoSuchJobError for a job that is not this tenant's."""

    def __init__(self, redis: Redis, tenant: str) -> None:
        self._redis = redis
        self.tenant = tenant

    def submit(
        self, submission: Submission, admission: Admission, idempotency: Idempotency
    ) -> tuple[Job, bool]:
        """Store and enqueue in one transaction. Returns the job, and whether it is new."""
        job_id = uuid4().hex
        allowed_seconds = (
            1.5 * submission.description.options.time_limit
            + submission.unpacked_size / _UNPACKING_BYTES_PER_SECOND
            + admission.overrun_seconds
        )
        # A MULTI could not make enqueueing depend on the checks, so the script runs RQ's commands.
        enqueueing = self._redis.pipeline()
        enqueue(queue_of(self._redis, self.tenant), job_id, enqueueing)
        outcome, *record = run_script(
            self._redis,
            "submit",
            *(job_id, self.tenant, admission.max_queued, admission.quota, *idempotency, FORMAT_VERSION),
            *(submission.description.model_dump_json(), round(1000 * allowed_seconds)),
            *(submission.description.auction_id or "", submission.auction, submission.notes),
            *as_arguments(words for words, _ in enqueueing.command_stack),
        )
        _raise_refusal(outcome, admission)
        return Job.from_record(pairs(record[0])), outcome == b"accepted"

    def check_room(self, admission: Admission) -> None:
        """Raise what `submit` would raise for any job."""
        refusal = run_script(self._redis, "room", self.tenant, admission.max_queued, admission.quota)
        _raise_refusal(refusal, admission)

    def get(self, job_id: str) -> Job:
        record = cast(dict[bytes, bytes], self._redis.hgetall(job_key(_checked(job_id))))
        if record.get(b"tenant") != self.tenant.encode():
            raise NoSuchJobError
        return Job.from_record(record.items())

    def page(
        self, status: Status | None, cursor: int | None, limit: int, *, auction_id: str | None = None
    ) -> tuple[list[Job], int | None]:
        """Up to `limit` jobs, newest first, and the cursor of the next page if there is one.

        With `auction_id` they are that open auction's jobs, of any status.
        """
        subset = f"auction:{auction_id}" if auction_id else status or ""
        below = "+inf" if cursor is None else f"({cursor}"
        found = run_script(self._redis, "page", self.tenant, subset, below, limit + 1)
        records = [dict(pairs(record)) for record in found[:limit]]
        following = int(records[-1][b"sequence"]) if len(found) > limit else None
        return [Job.from_record(record.items()) for record in records], following

    def cancel(self, job_id: str) -> Job:
        record = run_script(self._redis, "cancel", _checked(job_id), self.tenant)
        if not record:
            raise NoSuchJobError
        return Job.from_record(pairs(record))

    def delete(self, job_id: str) -> None:
        if not run_script(self._redis, "delete", _checked(job_id), self.tenant):
            raise NoSuchJobError

    def auction_json(self, job: Job) -> bytes:
        return self._documents(job, "auction")[0]

    def certificate_json(self, job: Job) -> bytes:
        return self._documents(job, "certificate")[0]

    def result_json(self, job: Job) -> bytes:
        result, certificate = self._documents(job, "result", "certificate")
        return with_member(result, "certificate", certificate)

    def long_proof(self, job: Job) -> bytes | None:
        """Gzipped. A short one is in the certificate."""
        return cast(bytes | None, self._redis.hget(f"{job_key(job.id)}:data", "proof"))

    def history(self, job: Job, start: int) -> list[Progress]:
        """The progress of the job's latest attempt, from point number `start` on."""
        points = self._redis.lrange(f"{job_key(job.id)}:history", start, -1)
        return [Progress.model_validate_json(point) for point in points]

    def _documents(self, job: Job, *names: str) -> list[bytes]:
        packed = self._redis.hmget(f"{job_key(job.id)}:data", names)
        if None in packed:
            raise NoSuchJobError
        return [unpack(cast(bytes, document)) for document in packed]


def _raise_refusal(outcome: bytes | None, admission: Admission) -> None:
    if outcome == b"key_reused":
        raise KeyReusedError
    if outcome == b"queue_full":
        raise QueueFullError(admission.max_queued)
    if outcome == b"over_quota":
        raise OverQuotaError


def _checked(job_id: str) -> str:
    if not is_id(job_id):
        raise NoSuchJobError
    return job_id
