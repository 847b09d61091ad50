"""Explanations of a job's bids. Each is queued and run as a job of its own, which no listing shows."""

import json
from typing import NamedTuple, cast

from redis import Redis

from bidpack.model.options import Options
from bidpack.protocol.explanations import ExplanationJob
from bidpack.protocol.jobs import Description, Job
from worker.store.documents import StoredAuction
from worker.store.jobs import Admission, Idempotency, Jobs, is_id, job_key, stored_auction, stored_result
from worker.store.records import read_record


class NoSuchExplanationError(LookupError):
    """The job has no explanation with this id."""


class Question(NamedTuple):
    """What a worker needs to explain a bid."""

    bid: str
    options: Options
    auction: StoredAuction
    result_json: bytes


class Explanations:
    """`job` comes from `Jobs.get`, which checks the tenant."""

    def __init__(self, redis: Redis, jobs: Jobs, job: Job) -> None:
        self._redis, self._jobs, self._job = redis, jobs, job

    def submit(
        self, bid: str, options: Options, size: int, admission: Admission, idempotency: Idempotency
    ) -> ExplanationJob:
        """`size` is that of the job's auction."""
        job = self._job
        description = Description(name=job.name, auction_id=None, counts=job.counts, options=options)
        record, _ = self._jobs.enqueue(
            "jobs/submit_explanation",
            description,
            size,
            admission,
            idempotency=idempotency,
            explains=job.id,
            bid=bid,
        )
        return _from_record(record)

    def get(self, explanation_id: str) -> ExplanationJob:
        record = self._redis.hgetall(job_key(explanation_id)) if is_id(explanation_id) else {}
        if record.get(b"explains") != self._job.id.encode():
            raise NoSuchExplanationError
        return _from_record(cast(dict[bytes, bytes], record))


def stored_question(redis: Redis, explanation_id: str) -> Question | None:
    fields = redis.hmget(job_key(explanation_id), ("explains", "bid", "description"))
    if fields[0] is None:
        return None
    job_id, bid, description = (cast(bytes, field).decode() for field in fields)
    auction, result = stored_auction(redis, job_key(job_id)), stored_result(redis, job_key(job_id))
    if auction is None or result is None:
        return None
    return Question(bid, Description.model_validate_json(description).options, auction, result)


def _from_record(fields: dict[bytes, bytes]) -> ExplanationJob:
    record = read_record(fields.items())
    documents = {name: json.loads(record.get(name, "null")) for name in ("error", "explanation")}
    return ExplanationJob.model_validate({"id": record["id"], "status": record["status"], **documents})
