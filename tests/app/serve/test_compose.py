"""The three commands of docker-compose.yml, as separate processes. No container is run."""

from contextlib import ExitStack

import pytest
import yaml

from tests.app.calls import (
    HARBOUR,
    HARBOUR_REVENUE,
    ROOT,
    ended,
    get,
    hard,
    metrics,
    post,
    problem,
    running,
    solved,
    submit,
)
from tests.service import START_SECONDS, Api, RedisServer, Worker, eventually

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text("utf-8"))["services"]


def test_only_the_api_is_published_and_only_on_loopback():
    assert {name: service.get("ports") for name, service in SERVICES.items()} == {
        "api": ["127.0.0.1:8000:8000"],
        "worker": None,
        "redis": None,
    }


@pytest.mark.slow
def test_the_three_commands_make_a_service_that_outlives_its_redis(tmp_path):
    arguments = {name: service["command"][1:] for name, service in SERVICES.items()}
    with ExitStack() as stack:
        redis = stack.enter_context(RedisServer(tmp_path, *arguments["redis"]))
        settings = {"redis_url": redis.url, "lease_seconds": 2, "drain_seconds": 0.2}
        worker = stack.enter_context(Worker(tmp_path, arguments["worker"], **settings))
        api = stack.enter_context(Api(tmp_path, arguments["api"], **settings))
        http = api.http
        eventually(lambda: http.get("/readyz").is_success, START_SECONDS)
        assert solved(http, HARBOUR)["result"]["revenue"] == HARBOUR_REVENUE
        problem(http.get("/v1/jobs", headers={"Host": "rebound.example"}), 403, "not_local")
        assert "Redis" not in api.log() + worker.log()

        job_id = submit(http, hard(), time_limit=2.5, threads=1)
        running(http, job_id)
        redis.kill()
        for reply in (post(http), http.get(f"/v1/jobs/{job_id}"), http.get("/readyz")):
            problem(reply, 503, "store_unavailable")
            assert reply.headers["retry-after"] == "1"
        assert http.get("/healthz").is_success
        worker.await_output(r"Waiting for Redis(?s:.*)Waiting for Redis")
        redis.start()
        job = ended(http, job_id)
        assert (job["status"], job["attempts"]) == ("succeeded", 1)

        job_id = submit(http, hard(), time_limit=600, threads=1)
        running(http, job_id)
        worker.process.terminate()
        assert worker.process.wait(30) == 0
        assert get(http, job_id)["status"] == "queued"
        assert (metrics(http)["bidpack_workers"], metrics(http)["bidpack_worker_crashes_total"]) == (0, 0)
        api.process.terminate()
        assert api.process.wait(30) == 0
