import logging
from decimal import Decimal

import pytest

import bidpack
from app.logs import configure_logging
from app.settings import Settings
from tests.worker.steps import enlist, job, submit, take
from worker.store.jobs import Jobs
from worker.task import run_attempt


@pytest.fixture
def attempt(redis):
    submit(redis)
    return take(enlist(redis, "worker"))


def test_a_result_that_does_not_verify_is_never_stored(redis, attempt, monkeypatch):
    def overstate(auction, **callbacks):
        return bidpack.solve(auction).model_copy(update={"revenue": Decimal(99)})

    monkeypatch.setattr("worker.task.solve", overstate)
    run_attempt(attempt)
    failed = job(redis, attempt.job_id)
    assert (failed.status, failed.error.code, failed.summary) == ("failed", "verification_failed", None)
    assert not redis.hexists(f"bidpack:job:{attempt.job_id}:data", "result")


@pytest.mark.parametrize("log_format", ["json", "text"])
def test_an_exception_fails_the_job_and_is_logged_without_its_text(
    redis, attempt, monkeypatch, capsys, log_format
):
    def stumble(auction, **callbacks):
        raise KeyError(auction.bids[0].bidder)

    monkeypatch.setattr("worker.task.solve", stumble)
    monkeypatch.setattr(logging.root, "handlers", [])
    configure_logging(Settings(log_format=log_format))
    run_attempt(attempt)
    assert job(redis, attempt.job_id).error.code == "solver_error"
    log = capsys.readouterr().err
    assert all(text in log for text in (attempt.job_id, "KeyError", "in stumble"))
    assert "Acme" not in log


def test_a_result_is_written_once(redis, attempt):
    run_attempt(attempt)
    store = Jobs(redis, "default")
    first = job(redis, attempt.job_id)
    result = store.result_json(first)
    run_attempt(attempt)
    assert (job(redis, attempt.job_id), store.result_json(first)) == (first, result)
