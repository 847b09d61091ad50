import json
import zlib

import pytest
from rq import Queue
from rq.serializers import JSONSerializer

from tests.service import eventually
from tests.worker.steps import job, submit
from worker.store.census import take_census
from worker.store.connection import durability_warnings
from worker.store.jobs import Jobs
from worker.store.leases import Attempt, Leases, Released, expire_jobs
from worker.store.records import FORMAT_VERSION, JobError, NewerFormatError


@pytest.fixture
def leases(redis):
    return Leases(redis, seconds=600, max_crashes=3)


def end(redis, worker, job_id):
    Attempt(redis, worker, job_id).fail(JobError(code="solver_error", message="ended by the test"))


def test_a_job_is_an_ordinary_rq_job_in_json(redis):
    job_id = submit(redis, "harbour")
    (queued,) = Queue("harbour", redis, serializer=JSONSerializer).jobs
    stored = json.loads(zlib.decompress(redis.hget(queued.key, "data")))
    assert stored == ["worker.task.solve_job", None, [job_id], {}]


def test_a_tenants_jobs_start_in_order_and_each_goes_to_one_worker(redis, leases):
    jobs = [submit(redis) for _ in range(3)]
    assert [leases.claim(worker) for worker in "abcd"] == [*jobs, None]


def test_a_repeated_claim_returns_the_same_job(redis, leases):
    first, _ = submit(redis), submit(redis)
    assert leases.claim("a") == leases.claim("a") == first
    assert job(redis, first).attempts == 1


def test_tenants_take_turns_on_one_worker(redis, leases):
    tenant_of = {submit(redis, tenant): tenant for tenant in "AAAABBCC"}
    order = []
    while job_id := leases.claim("only"):
        order.append(tenant_of[job_id])
        end(redis, "only", job_id)
    assert sorted(order[:3]) == sorted(order[3:6]) == ["A", "B", "C"]


def test_the_tenant_with_fewer_running_jobs_goes_first(redis, leases):
    for _ in range(3):
        submit(redis, "A")
    leases.claim("a"), leases.claim("b")
    late = [submit(redis, "B") for _ in range(2)]
    assert [leases.claim("c"), leases.claim("d")] == late


def test_a_spare_serves_only_a_tenant_that_is_shut_out(redis, leases):
    leases.renew(["a", "b", "c-spare"])
    for _ in range(3):
        submit(redis, "A")
    assert leases.claim("c-spare") is None
    leases.claim("a")
    other = submit(redis, "B")
    assert leases.claim("c-spare") is None
    leases.release("b", crashed=False)
    assert leases.claim("c-spare") == other
    end(redis, "c-spare", other)
    assert leases.claim("c-spare") is None
    assert take_census(redis)[:3] == (2, 1, ["a"])


def test_only_an_expired_lease_is_recovered_and_its_worker_is_fenced_off(redis, leases):
    kept, lost = submit(redis), submit(redis)
    leases.claim("alive")
    Leases(redis, seconds=0.01, max_crashes=3).claim("silent")
    assert eventually(leases.recover) == [Released(lost, "queued")]
    assert leases.claim("successor") == lost

    assert Attempt(redis, "silent", lost).report([]) == "lost"
    end(redis, "silent", lost)
    assert [job(redis, job_id).status for job_id in (kept, lost)] == ["running", "running"]


def test_only_crashes_count_towards_failure(redis, leases):
    job_id = submit(redis)
    outcomes = []
    for crashed in (False, True, False, False, True, True):
        leases.claim("a")
        outcomes.append(leases.release("a", crashed=crashed).status)
    assert outcomes == ["queued"] * 5 + ["failed"]
    assert (job(redis, job_id).attempts, leases.claim("a")) == (6, None)


def test_a_cancelled_job_is_not_run_again_after_a_crash(redis, leases):
    job_id = submit(redis)
    leases.claim("a")
    Jobs(redis, "default").cancel(job_id)
    assert Attempt(redis, "a", job_id).report([]) == "cancel"
    assert leases.release("a", crashed=True) == Released(job_id, "cancelled")


def test_nothing_expires_by_itself_and_retention_takes_only_ended_jobs(redis, leases):
    done, _ = submit(redis), submit(redis)
    end(redis, "a", leases.claim("a"))
    assert {redis.ttl(key) for key in redis.scan_iter()} == {-1}
    assert expire_jobs(redis, 600) == []
    assert eventually(lambda: expire_jobs(redis, 0.001)) == [done]
    assert len(Jobs(redis, "default").page(None, None, 10)[0]) == 1


def test_a_record_from_a_later_release_is_not_guessed_at(redis):
    job_id = submit(redis)
    redis.hset(f"bidpack:job:{job_id}", "version", FORMAT_VERSION + 1)
    with pytest.raises(NewerFormatError):
        job(redis, job_id)


def test_a_redis_that_syncs_once_a_second_is_warned_of(redis):
    redis.config_set("appendonly", "yes")
    try:
        assert ["appendfsync always" in warning for warning in durability_warnings(redis)] == [True]
        redis.config_set("appendfsync", "always")
        assert durability_warnings(redis) == []
    finally:
        redis.config_set("appendonly", "no")
