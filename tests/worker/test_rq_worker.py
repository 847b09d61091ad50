import json
import zlib

import pytest
from rq import Queue, Worker
from rq.suspension import resume, suspend

from bidpack.protocol.jobs import JobError
from tests.service import eventually
from tests.worker.steps import dequeue, enlist, job, run_next, submit, take
from worker.store.attempts import Released, expire_jobs
from worker.store.census import take_census
from worker.store.jobs import Admission, Jobs, OverQuotaError
from worker.store.queues import queue_of
from worker.store.records import FORMAT_VERSION, NewerFormatError


def end(attempt):
    attempt.fail(JobError(code="solver_error", message="ended by the test"))


def rq_counts(redis):
    """What `rq info` prints: queued, executing, finished, failed."""
    queue = queue_of(redis, "default")
    registries = (queue.started_job_registry, queue.finished_job_registry, queue.failed_job_registry)
    return queue.count, *(registry.count for registry in registries)


def test_a_job_is_an_ordinary_rq_job_in_json(redis):
    job_id = submit(redis, "harbour")
    (queue,) = Queue.all(redis)
    assert (queue.name, queue.job_ids) == ("bidpack:harbour", [job_id])
    stored = json.loads(zlib.decompress(redis.hget(f"rq:job:{job_id}", "data")))
    assert stored == ["worker.task.solve_job", None, [job_id], {}]


def test_rq_knows_what_is_queued_executing_finished_and_failed(redis, monkeypatch):
    for _ in range(4):
        submit(redis)
    worker = enlist(redis, "a")
    run_next(worker)
    monkeypatch.setattr("worker.task.solve", lambda *arguments, **callbacks: 1 / 0)
    run_next(worker)
    take(worker)
    assert rq_counts(redis) == (1, 1, 1, 1)
    (listed,) = Worker.all(queue=queue_of(redis, "default"))
    assert (listed.get_state(), listed.successful_job_count, listed.failed_job_count) == ("busy", 1, 1)
    worker.record_exit(crashed=True)
    assert (rq_counts(redis), Worker.all(redis)) == ((2, 0, 1, 1), [])


def test_a_suspended_worker_takes_nothing_until_it_is_resumed(redis):
    worker, job_id = enlist(redis, "a"), submit(redis)
    suspend(redis)
    assert take(worker) is None
    assert Worker.all(redis)[0].get_state() == "suspended"
    resume(redis)
    assert take(worker).job_id == job_id


def test_a_foreign_job_is_left_alone_on_its_own_queue_and_merely_fails_on_ours(redis):
    for name in ("default", "bidpack:default"):
        Queue(name, redis).enqueue("mail.send")
    worker, job_id = enlist(redis, "a"), submit(redis)
    run_next(worker), run_next(worker)
    assert (job(redis, job_id).status, Queue("default", redis).count) == ("succeeded", 1)
    assert rq_counts(redis) == (0, 0, 1, 1)


def test_a_tenants_jobs_start_in_order_and_each_goes_to_one_worker(redis):
    jobs = [submit(redis) for _ in range(3)]
    assert [take(enlist(redis, name)).job_id for name in "abc"] == jobs
    assert take(enlist(redis, "d")) is None


def test_a_repeated_start_and_a_second_delivery_change_nothing(redis):
    job_id = submit(redis)
    attempt = take(enlist(redis, "a"))
    assert attempt.start()
    queue_of(redis, "default").push_job_id(job_id)
    run_next(enlist(redis, "b"))
    assert (job(redis, job_id).attempts, attempt.report([])) == (1, "continue")


def test_tenants_take_turns_on_one_worker(redis):
    tenant_of = {submit(redis, tenant): tenant for tenant in "AAAABBCC"}
    worker, order = enlist(redis, "only"), []
    while attempt := take(worker):
        order.append(tenant_of[attempt.job_id])
        end(attempt)
    assert sorted(order[:3]) == sorted(order[3:6]) == ["A", "B", "C"]


def test_the_tenant_with_fewer_running_jobs_goes_first(redis):
    for _ in range(3):
        submit(redis, "A")
    take(enlist(redis, "a")), take(enlist(redis, "b"))
    late = [submit(redis, "B") for _ in range(2)]
    assert [take(enlist(redis, name)).job_id for name in "cd"] == late


def test_a_spare_serves_only_a_tenant_that_is_shut_out(redis):
    a, b, spare = (enlist(redis, name) for name in ("a", "b", "c-spare"))
    for _ in range(3):
        submit(redis, "A")
    assert dequeue(spare) is None
    take(a)
    other = submit(redis, "B")
    assert dequeue(spare) is None
    b.record_exit(crashed=False)
    attempt = take(spare)
    assert attempt.job_id == other
    end(attempt)
    assert dequeue(spare) is None
    assert take_census(redis)[:3] == (2, 1, ["a"])


def test_only_crashes_count_towards_failure(redis):
    job_id, outcomes = submit(redis), []
    for number, crashed in enumerate((False, True, False, False, True, True)):
        worker = enlist(redis, f"worker-{number}")
        take(worker)
        outcomes.append(worker.record_exit(crashed=crashed).status)
    assert outcomes == ["queued"] * 5 + ["failed"]
    assert (job(redis, job_id).attempts, rq_counts(redis)) == (6, (0, 0, 0, 1))


def test_a_cancelled_job_is_not_run_again_after_a_crash(redis):
    job_id, worker = submit(redis), enlist(redis, "a")
    attempt = take(worker)
    Jobs(redis, "default").cancel(job_id)
    assert attempt.report([]) == "cancel"
    assert worker.record_exit(crashed=True) == Released(job_id, "cancelled")
    assert rq_counts(redis)[:2] == (0, 0)


def test_a_full_redis_still_runs_retries_and_ends_accepted_jobs(redis):
    job_id = submit(redis)
    redis.config_set("maxmemory", 1)
    first = enlist(redis, "a")
    take(first)
    assert first.record_exit(crashed=True) == Released(job_id, "queued")
    run_next(enlist(redis, "b"))
    assert job(redis, job_id).summary.revenue == 14
    redis.config_set("maxmemory", 0)
    assert rq_counts(redis) == (0, 0, 1, 0)


def test_jobs_and_results_count_against_the_quota_until_they_are_deleted(redis):
    job_id = submit(redis, quota=3200)
    jobs, admission = Jobs(redis, "default"), Admission(100, 60, 3200)
    jobs.check_room(admission)
    run_next(enlist(redis, "a"))
    for refused in (lambda: submit(redis, quota=3200), lambda: jobs.check_room(admission)):
        with pytest.raises(OverQuotaError):
            refused()
    submit(redis, "another", quota=3200)
    jobs.delete(job_id)
    assert redis.hget("bidpack:storage", "default") == b"0"
    assert not redis.keys(f"*{job_id}*")


def test_no_record_expires_by_itself_and_retention_takes_only_ended_jobs(redis):
    done, waiting = submit(redis), submit(redis)
    run_next(enlist(redis, "a"))
    assert {redis.ttl(key) for key in [*redis.keys("bidpack:*"), f"rq:job:{waiting}"]} == {-1}
    assert expire_jobs(redis, 600) == []
    assert eventually(lambda: expire_jobs(redis, 0.001)) == [done]
    assert len(Jobs(redis, "default").page(None, None, 10)[0]) == 1


def test_a_record_from_a_later_release_is_not_guessed_at(redis):
    job_id = submit(redis)
    redis.hset(f"bidpack:job:{job_id}", "version", FORMAT_VERSION + 1)
    with pytest.raises(NewerFormatError):
        job(redis, job_id)
