"""One tenant's jobs in Redis."""

import re
from typing import Any, NamedTuple, TypeVar, cast
from uuid import uuid4

from redis import Redis

from bidpack.model.result import Progress
from bidpack.protocol.jobs import Description, Job, Status
from worker.store.documents import StoredAuction, Submission, unpack, with_member
from worker.store.queues import enqueue, queue_of
from worker.store.records import job_from_record
from worker.store.scripts import DEFAULT_TENANT as DEFAULT_TENANT
from worker.store.scripts import pairs, run_script

_ID = re.compile("[0-9a-f]{32}")
_UNPACKING_BYTES_PER_SECOND = 500_000

_Document = TypeVar("_Document")


class NoSuchJobError(LookupError):
    """There is no such job, or it is another tenant's."""


class QueueFullError(Exception):
    """The tenant has as many queued jobs as it may."""


class OverQuotaError(Exception):
    """The tenant stores as much as it may."""


class TooManyQuotesError(Exception):
    """The bidder has asked for as many prices to win as it may for now."""


class KeyReusedError(Exception):
    """The idempotency key was used before, for a different request."""


class Idempotency(NamedTuple):
    """Where a request's answer is remembered. Both are empty for a request without a key."""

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


def earlier_answer(redis: Redis, idempotency: Idempotency) -> str | None:
    """What was remembered for this request. Raises KeyReusedError if that was a different one."""
    if not idempotency.redis_key:
        return None
    answer, fingerprint = redis.hmget(idempotency.redis_key, ["answer", "fingerprint"])
    if not isinstance(answer, bytes):
        return None
    if fingerprint != idempotency.fingerprint.encode():
        raise KeyReusedError
    return answer.decode()


def stored_auction(redis: Redis, key: str) -> StoredAuction | None:
    packed, notes = redis.hmget(f"{key}:data", ("auction", "notes"))
    return StoredAuction(packed, notes) if isinstance(packed, bytes) and isinstance(notes, bytes) else None


def stored_result(redis: Redis, key: str) -> bytes | None:
    """As JSON."""
    result, certificate = redis.hmget(f"{key}:data", ("result", "certificate"))
    if not (isinstance(result, bytes) and isinstance(certificate, bytes)):
        return None
    return with_member(unpack(result), "certificate", unpack(certificate))


class Jobs:
    """Every method raises NoSuchJobError for a job that is not this tenant's."""

    def __init__(self, redis: Redis, tenant: str) -> None:
        self._redis = redis
        self.tenant = tenant

    def submit(
        self, submission: Submission, admission: Admission, idempotency: Idempotency
    ) -> tuple[Job, bool]:
        """Store and enqueue in one transaction. Returns the job, and whether it is new."""
        description, auction = submission.description, submission.auction
        record, is_new = self.enqueue(
            "jobs/submit",
            description,
            submission.unpacked_size,
            admission,
            idempotency=idempotency,
            auction=auction.packed,
            notes=auction.notes,
            auction_id=description.auction_id,
        )
        return job_from_record(record.items()), is_new

    def enqueue(
        self, script: str, description: Description, size: int, admission: Admission, **arguments: Any
    ) -> tuple[dict[bytes, bytes], bool]:
        """Run a script that stores a job. Returns its record, and whether it is new.

        `size` is that of its auction, in bytes.
        """
        job_id = uuid4().hex
        allowed_seconds = (
            1.5 * description.options.time_limit
            + size / _UNPACKING_BYTES_PER_SECOND
            + admission.overrun_seconds
        )
        # A MULTI could not make enqueueing depend on the checks, so the script runs RQ's commands.
        enqueueing = self._redis.pipeline()
        enqueue(queue_of(self._redis, self.tenant), job_id, enqueueing)
        outcome, *record = run_script(
            self._redis,
            script,
            commands=[words for words, _ in enqueueing.command_stack],
            job_id=job_id,
            tenant=self.tenant,
            admission=admission,
            description=description.model_dump_json(),
            allowed_ms=round(1000 * allowed_seconds),
            **arguments,
        )
        _raise_refusal(outcome, admission)
        return dict(pairs(record[0])), outcome == b"accepted"

    def check_room(self, admission: Admission) -> None:
        """Raise what `submit` would raise for any job."""
        _raise_refusal(
            run_script(self._redis, "jobs/room", tenant=self.tenant, admission=admission), admission
        )

    def get(self, job_id: str) -> Job:
        record = cast(dict[bytes, bytes], self._redis.hgetall(job_key(_checked(job_id))))
        if record.get(b"tenant") != self.tenant.encode() or b"explains" in record:
            raise NoSuchJobError
        return job_from_record(record.items())

    def page(
        self, status: Status | None, cursor: int | None, limit: int, *, auction_id: str | None = None
    ) -> tuple[list[Job], int | None]:
        """Up to `limit` jobs, newest first, and the cursor of the next page if there is one.

        With `auction_id` they are that open auction's jobs, of any status.
        """
        subset = f"auction:{auction_id}" if auction_id else status
        below = "+inf" if cursor is None else f"({cursor}"
        found = run_script(
            self._redis, "jobs/page", tenant=self.tenant, subset=subset, below=below, count=limit + 1
        )
        records = [dict(pairs(record)) for record in found[:limit]]
        following = int(records[-1][b"sequence"]) if len(found) > limit else None
        return [job_from_record(record.items()) for record in records], following

    def cancel(self, job_id: str) -> Job:
        record = run_script(self._redis, "jobs/cancel", job_id=_checked(job_id), tenant=self.tenant)
        if not record:
            raise NoSuchJobError
        return job_from_record(pairs(record))

    def delete(self, job_id: str) -> None:
        if not run_script(self._redis, "jobs/delete", job_id=_checked(job_id), tenant=self.tenant):
            raise NoSuchJobError

    def auction(self, job: Job) -> StoredAuction:
        return _unless_deleted(stored_auction(self._redis, job_key(job.id)))

    def auction_json(self, job: Job) -> bytes:
        return unpack(self.auction(job).packed)

    def certificate_json(self, job: Job) -> bytes:
        packed = self._redis.hget(f"{job_key(job.id)}:data", "certificate")
        return unpack(_unless_deleted(cast(bytes | None, packed)))

    def result_json(self, job: Job) -> bytes:
        return _unless_deleted(stored_result(self._redis, job_key(job.id)))

    def long_proof(self, job: Job) -> bytes | None:
        """Gzipped. A short one is in the certificate."""
        return cast(bytes | None, self._redis.hget(f"{job_key(job.id)}:data", "proof"))

    def history(self, job: Job, start: int) -> list[Progress]:
        """The progress of the job's latest attempt, from point number `start` on."""
        points = self._redis.lrange(f"{job_key(job.id)}:history", start, -1)
        return [Progress.model_validate_json(point) for point in points]


def _unless_deleted(document: _Document | None) -> _Document:
    if document is None:
        raise NoSuchJobError
    return document


def _raise_refusal(outcome: bytes | None, admission: Admission) -> None:
    if outcome == b"no_job":
        raise NoSuchJobError
    if outcome == b"key_reused":
        raise KeyReusedError
    if outcome == b"queue_full":
        raise QueueFullError(admission.max_queued)
    if outcome == b"too_many_quotes":
        raise TooManyQuotesError
    if outcome == b"over_quota":
        raise OverQuotaError


def _checked(job_id: str) -> str:
    if not is_id(job_id):
        raise NoSuchJobError
    return job_id
