"""An operator's own Redis: its users' rights, its failovers and its outages."""

import socket
import threading
import time
from contextlib import ExitStack, suppress

import psutil
import pytest

from app.keys import KeyStore
from tests.app.calls import ended, hard, post, problem, running, solved, submit
from tests.service import BIDPACK, Api, Process, RedisServer, Service, environment, eventually, run_bidpack

pytestmark = pytest.mark.slow

RIGHTS = ["~bidpack:*", "~rq:*", "&bidpack:*", "+@all", "-@dangerous", "+info"]


@pytest.fixture
def servers(tmp_path):
    with ExitStack() as stack:

        def start(name, *arguments):
            (tmp_path / name).mkdir(exist_ok=True)
            return stack.enter_context(RedisServer(tmp_path / name, *arguments))

        yield start


def port_of(server):
    return server.client.connection_pool.connection_kwargs["port"]


def pair(servers):
    primary = servers("primary", "--repl-diskless-sync-delay", 0)
    replica = servers("replica", "--replicaof", "127.0.0.1", port_of(primary))
    eventually(lambda: replica.client.info()["master_link_status"] == "up")
    return primary, replica


def test_the_documented_rights_are_enough_and_a_missing_one_is_named(servers, tmp_path):
    redis = servers("redis")
    redis.client.execute_command("ACL", "SETUSER", "bidpack", "on", ">hunter2", *RIGHTS)
    url = redis.url.replace("//", "//bidpack:hunter2@")
    with Service(tmp_path, workers=1, redis_url=url) as service:
        assert solved(service.http)["status"] == "succeeded"
        assert service.http.get("/readyz").is_success
        assert redis.client.acl_log() == [] or {entry["object"] for entry in redis.client.acl_log()} <= {
            "config|get"
        }

        redis.client.execute_command("ACL", "SETUSER", "bidpack", "resetchannels")
        assert (
            "PUBLISH bidpack:changes"
            in problem(service.http.get("/readyz"), 503, "store_forbidden")["detail"]
        )
        assert solved(service.http)["status"] == "succeeded"
        refused = run_bidpack("worker", redis_url=url)
        assert (refused.returncode, "PUBLISH bidpack:changes" in refused.stderr) == (1, True)

        redis.client.execute_command("ACL", "SETUSER", "bidpack", "-sadd")
        problem(post(service.http), 503, "store_unavailable")
        service.await_output("can't run this command|no permissions to run")
        assert "hunter2" not in service.log()


def test_redis_says_in_the_log_why_it_cannot_save(servers, tmp_path):
    redis = servers("redis", "--save", "3600 1")
    with Api(tmp_path, redis_url=redis.url) as api:
        (tmp_path / "redis" / "dump.rdb").mkdir()
        redis.client.bgsave()
        eventually(lambda: api.http.get("/readyz").json()["code"] == "store_unavailable")
        assert "MISCONF Redis is configured to save" in api.log().replace("Valkey", "Redis")
    redis.kill()


class Endpoint:
    """The one address of a managed Redis. Moving it leaves open connections where they are."""

    def __init__(self, port):
        self.port, self.listener = port, socket.create_server(("127.0.0.1", 0))
        self.url = f"redis://127.0.0.1:{self.listener.getsockname()[1]}/0"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                ends = self.listener.accept()[0], socket.create_connection(("127.0.0.1", self.port))
                for way in (ends, ends[::-1]):
                    threading.Thread(target=self._copy, args=way, daemon=True).start()

    def _copy(self, source, target):
        with suppress(OSError), source:
            while data := source.recv(65536):
                target.sendall(data)
            target.shutdown(socket.SHUT_RDWR)


def test_a_failover_that_leaves_connections_open_is_followed(servers, tmp_path):
    primary, replica = pair(servers)
    endpoint = Endpoint(port_of(primary))
    with endpoint.listener, Service(tmp_path, workers=1, redis_url=endpoint.url, lease_seconds=2) as service:
        job_id = submit(service.http, hard(), time_limit=4, threads=1)
        running(service.http, job_id)
        primary.client.execute_command("FAILOVER")
        eventually(lambda: replica.client.info()["role"] == "master")
        endpoint.port = port_of(replica)
        assert solved(service.http)["status"] == "succeeded"
        job = ended(service.http, job_id)
        assert (job["status"], job["attempts"]) == ("succeeded", 1)


def test_sentinel_leads_to_the_new_primary(servers, tmp_path):
    primary, replica = pair(servers)
    configuration = tmp_path / "sentinel.conf"
    configuration.write_text(
        f"sentinel monitor bids 127.0.0.1 {port_of(primary)} 1\nsentinel down-after-milliseconds bids 1000\n"
    )
    sentinel = servers("sentinel", configuration, "--sentinel")
    url = f"redis+sentinel://127.0.0.1:{port_of(sentinel)}/bids/0"
    with Service(tmp_path, workers=1, redis_url=url) as service:
        before = solved(service.http)
        eventually(lambda: replica.client.hget(f"bidpack:job:{before['id']}", "status") == b"succeeded")
        primary.kill()
        after = eventually(lambda: post(service.http).json().get("id"), 60)
        assert ended(service.http, after)["status"] == "succeeded"
        assert ended(service.http, before["id"]) == before


def test_a_long_outage_does_not_count_as_overrunning(servers, tmp_path):
    redis = servers("redis", "--appendonly", "yes", "--appendfsync", "always")
    settings = {"workers": 1, "spare_worker": False, "overrun_seconds": 1, "lease_seconds": 1}
    with Service(tmp_path, redis_url=redis.url, **settings) as service:
        job_id = submit(service.http, hard(), time_limit=2, threads=1)
        running(service.http, job_id)
        pool = int(redis.client.hget(f"bidpack:job:{job_id}", "worker").split(b":")[1])
        (process,) = psutil.Process(pool).children()
        redis.kill()
        time.sleep(5)
        # The pool is to reach Redis before the process that waits with the result does.
        process.suspend()
        redis.start()
        time.sleep(0.6)
        with suppress(psutil.NoSuchProcess):
            process.resume()
        job = ended(service.http, job_id)
        assert (job["error"], job["status"], job["attempts"]) == (None, "succeeded", 1)


def test_an_api_for_other_machines_waits_for_redis_to_learn_of_its_keys(servers, tmp_path):
    redis = servers("redis", "--appendonly", "yes", "--appendfsync", "always")
    KeyStore(redis.client).create("harbour")
    redis.kill()
    settings = environment(redis_url=redis.url, redis_timeout=2, host="0.0.0.0", port=0)
    with Process([*BIDPACK, "api"], tmp_path / "api.log", env=settings) as api:
        api.await_output("Waiting for Redis")
        time.sleep(2.5)
        redis.start()
        api.await_output("API listening")
