import pytest
from redis import Redis, ResponseError

from bidpack.protocol.jobs import JobError
from tests.service import eventually
from tests.worker.steps import dequeue, enlist, job, run_next, submit, take
from worker.store.queues import queue_of
from worker.store.sweep import Sweeper


@pytest.fixture
def sweep(redis):
    sweeper = Sweeper(redis, max_crashes=3, grace_seconds=0)

    def twice():
        sweeper.sweep(), sweeper.sweep()
        return queue_of(redis, "default").job_ids

    return twice


def test_only_a_silent_workers_job_is_retried_and_that_worker_is_fenced_off(redis, sweep):
    kept, lost = submit(redis), submit(redis)
    take(enlist(redis, "alive"))
    silent = take(enlist(redis, "silent", lease_seconds=0.01))
    assert eventually(sweep) == [lost]
    assert take(enlist(redis, "successor")).job_id == lost

    assert silent.report([]) == "lost"
    silent.fail(JobError(code="solver_error", message="too late"))
    assert [job(redis, job_id).status for job_id in (kept, lost)] == ["running", "running"]


def test_a_job_that_rq_retries_before_any_sweep_counts_its_crash(redis):
    job_id = submit(redis)
    take(enlist(redis, "silent", lease_seconds=0.01))
    queue = queue_of(redis, "default")
    eventually(lambda: queue.started_job_registry.count == 0)
    assert take(enlist(redis, "successor", max_crashes=1)) is None
    assert job(redis, job_id).error.code == "worker_died"


def test_a_lock_left_by_a_killed_process_holds_up_no_retry(redis, sweep):
    job_id = submit(redis)
    take(enlist(redis, "silent", lease_seconds=0.01))
    redis.set(queue_of(redis, "default").started_job_registry.cleanup_lock_key, 1)
    assert eventually(sweep) == [job_id]


def test_workers_get_time_to_show_that_they_outlived_an_outage(redis):
    job_id = submit(redis)
    worker = enlist(redis, "cut off", lease_seconds=0.01)
    take(worker)
    eventually(lambda: not redis.exists(worker.key))
    sweeper = Sweeper(redis, max_crashes=3, grace_seconds=600)
    sweeper.sweep(), sweeper.sweep()
    assert worker.keep_alive().execution.job_id == job_id
    assert redis.hget(worker.key, "state") == b"busy"


def test_jobs_that_rq_lost_go_back_once_and_in_their_order(redis, sweep):
    jobs = [submit(redis) for _ in range(4)]
    dequeue(enlist(redis, "dies at once"))
    assert sweep() == sweep() == jobs
    queue_of(redis, "default").empty()
    assert sweep() == jobs
    run_next(enlist(redis, "a"))
    assert (job(redis, jobs[0]).status, job(redis, jobs[0]).attempts) == ("succeeded", 1)


@pytest.mark.parametrize(
    "denial", ["resetchannels", "-rpush", "-sadd", "-incr", "-hset", "-zadd", "-hincrby", "-time"]
)
def test_a_submission_that_fails_halfway_strands_no_accepted_job(redis, redis_server, sweep, denial):
    redis.execute_command("ACL", "SETUSER", "limited", "reset", "on", ">secret", "~*", "&*", "+@all", denial)
    limited, accepted = Redis.from_url(redis_server.url, username="limited", password="secret"), set()
    for client in (limited, limited, redis):
        try:
            accepted.add(submit(client, key="bidpack:retry"))
        except ResponseError:
            assert denial != "resetchannels"
    assert sweep() == list(accepted)
