"""Putting jobs into a real Redis without the API."""

from bidpack import Auction, Options
from tests.app.calls import SMALL
from worker.store.documents import Submission
from worker.store.jobs import Admission, Idempotency, Jobs


def submit(redis, tenant="default", auction=SMALL):
    submission = Submission.of(Auction.from_dict(auction), Options())
    return Jobs(redis, tenant).submit(submission, Admission(100, 60), Idempotency())[0].id


def job(redis, job_id):
    return Jobs(redis, "default").get(job_id)
