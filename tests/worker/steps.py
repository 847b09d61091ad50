"""Putting jobs into a real Redis without the API, and taking them as a worker does, a step at a time."""

from bidpack import Auction, Options
from tests.app.calls import SMALL
from worker.rq_worker import PooledWorker
from worker.store.attempts import Attempt
from worker.store.documents import Submission
from worker.store.jobs import Admission, Idempotency, Jobs


def submit(redis, tenant="default", auction=SMALL, quota=0, key=""):
    submission = Submission.of(Auction.from_dict(auction), Options())
    return Jobs(redis, tenant).submit(submission, Admission(100, 60, quota), Idempotency(key, "same"))[0].id


def job(redis, job_id):
    return Jobs(redis, "default").get(job_id)


def enlist(redis, name, lease_seconds=600, max_crashes=3):
    worker = PooledWorker(name, redis, lease_seconds, max_crashes)
    worker.keep_alive()
    return worker


def dequeue(worker):
    return worker.dequeue_job_and_maintain_ttl(None)


def take(worker):
    """Dequeue and start the next job without solving it. Returns the attempt, or None if no job is due."""
    while found := dequeue(worker):
        worker.prepare_execution(found[0])
        worker.prepare_job_execution(found[0])
        attempt = Attempt(worker.connection, worker.name, found[0].id)
        if attempt.start():
            worker.keep_alive()
            return attempt
    return None


def run_next(worker):
    """Take the next job through all of RQ's steps, in this process."""
    worker.execute_job(*dequeue(worker))
