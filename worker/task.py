"""The RQ task: solve a job, verify and store its result; explain a bid; or work out bidders' feedback."""

import logging
import threading
from concurrent.futures import wait
from contextlib import suppress
from typing import Self

from redis import RedisError
from rq import get_current_job

from bidpack.certificate.verify import verify_own
from bidpack.kernels import threads
from bidpack.model.auction import Auction
from bidpack.model.errors import InputError
from bidpack.model.result import Progress, Result
from bidpack.protocol.jobs import JobError, Status
from bidpack.solving import explain, solve
from worker.bidding.task import BiddingRun
from worker.store.attempts import Attempt, Verdict
from worker.store.connection import patiently
from worker.store.explanations import Question

log = logging.getLogger("bidpack.worker")

_REPORT_SECONDS = 0.1


class JobFailedError(Exception):
    """Tells RQ that the job failed. The job's record says why."""


def solve_job(job_id: str) -> None:
    job = get_current_job()
    assert job is not None and job.worker_name is not None
    attempt = Attempt(job.connection, job.worker_name, job_id)
    if patiently(attempt.start):
        run_attempt(attempt)
    status = patiently(attempt.status)
    if status is None:
        # The job was deleted, so RQ is to keep nothing of it either.
        job.result_ttl = 0
    elif status == "failed":
        job.retries_left = 0
        raise JobFailedError


def run_attempt(attempt: Attempt) -> None:
    """End the job one way or another. An exception here would recur, so it is not retried."""
    bidding = patiently(attempt.bidding_task)
    # A live auction has several of those a second.
    level = logging.DEBUG if bidding else logging.INFO
    log.log(level, "Job started", extra={"job_id": attempt.job_id, "worker": attempt.worker})
    try:
        if bidding:
            BiddingRun(attempt, bidding).run()
        elif auction := patiently(attempt.auction):
            _solve(attempt, auction)
        elif question := patiently(attempt.question):
            _explain(attempt, question)
    except MemoryError:
        _fail(attempt, "memory_limit", "The worker ran out of memory while solving this job.")
    except Exception as error:
        log.exception("The solver raised an exception", extra={"job_id": attempt.job_id})
        message = (
            f"The solver failed with {type(error).__name__}. This is a fault in bidpack, not in the bids."
        )
        _fail(attempt, "solver_error", message)


def _solve(attempt: Attempt, auction: Auction) -> None:
    try:
        with _Reporter(attempt) as reporter:
            result = solve(auction, on_progress=reporter.unsent.append, should_stop=reporter.should_stop)
    except InputError as error:
        # Only solving shows, for one, that a supplier cannot be done without and so has no VCG payment.
        _fail(attempt, "invalid_input", str(error))
        return
    verification = verify_own(auction, result)
    if not verification.valid:
        faults = "; ".join(verification.errors[:5])
        _fail(
            attempt,
            "verification_failed",
            f"The result did not pass the verifier and was discarded: {faults}",
        )
        return
    status: Status = "cancelled" if reporter.stopped_the_solve else "succeeded"
    points = [*reporter.unsent, _final_progress(result)]
    if patiently(lambda: attempt.finish(status, result, verification, points)):
        seconds = round(result.stats.seconds, 3)
        log.info("Job ended", extra={"job_id": attempt.job_id, "status": status, "seconds": seconds})
    else:
        log.info("Job was deleted or reassigned; result dropped", extra={"job_id": attempt.job_id})


def _explain(attempt: Attempt, question: Question) -> None:
    with _Reporter(attempt) as reporter:
        explanation = explain(
            question.auction.open(),
            Result.model_validate_json(question.result_json),
            question.bid,
            time_limit=question.options.time_limit,
            threads=question.options.threads,
            should_stop=reporter.should_stop,
        )
    if patiently(lambda: attempt.finish_explanation(explanation)):
        log.info("Job ended", extra={"job_id": attempt.job_id, "status": "succeeded"})


def _fail(attempt: Attempt, code: str, message: str) -> None:
    patiently(lambda: attempt.fail(JobError(code=code, message=message)))
    log.error("Job ended", extra={"job_id": attempt.job_id, "status": "failed", "code": code})


def _final_progress(result: Result) -> Progress:
    was_priced = result.has_allocation and result.payments.rule != "pay_as_bid"
    return Progress(
        phase="payments" if was_priced else "allocation",
        seconds=result.stats.seconds,
        objective=result.objective,
        upper_bound=result.upper_bound,
        lower_bound=result.lower_bound,
        gap=result.gap,
    )


class _Reporter:
    """Sends progress and fetches the stop flag on a thread, so a slow Redis never holds up the solver."""

    def __init__(self, attempt: Attempt) -> None:
        self.unsent: list[Progress] = []
        self.stopped_the_solve = False
        self._attempt = attempt
        self._verdict: Verdict = "continue"
        self._done = threading.Event()

    def __enter__(self) -> Self:
        self._reporting = threads.start(self._report)
        return self

    def __exit__(self, *exception: object) -> None:
        self._done.set()
        wait([self._reporting])

    def should_stop(self) -> bool:
        self.stopped_the_solve = self._verdict != "continue"
        return self.stopped_the_solve

    def _report(self) -> None:
        while not self._done.wait(_REPORT_SECONDS):
            points = self.unsent[:]
            with suppress(RedisError):
                self._verdict = self._attempt.report(points)
                del self.unsent[: len(points)]
