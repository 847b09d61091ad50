import json
import re
import signal
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

from app.keys import KeyStore
from app.settings import Settings
from tests.app.calls import ROOT, ended, get, hard, post, problem, running, solved, submit
from tests.service import RedisServer, Service, environment, eventually, is_alive, run_bidpack


def test_the_printed_curl_line_works_from_any_folder(service, tmp_path):
    line = re.search(r"curl .*", service.log())[0]
    no_proxy = environment() | {"no_proxy": "127.0.0.1"}
    answer = subprocess.run(line, shell=True, cwd=tmp_path, env=no_proxy, capture_output=True, check=True)
    assert json.loads(answer.stdout)["result"]["revenue"] == "135"


@pytest.mark.skipif(not Path("/proc/self/maps").exists(), reason="reads /proc")
def test_the_api_and_its_readers_load_no_solver(service):
    job = solved(service.http, hard(), time_limit=0.05)
    assert service.http.get(f"/v1/jobs/{job['id']}/result?format=xlsx").status_code == 200
    api, pool = (
        next(
            process for process in psutil.Process(service.process.pid).children() if word in process.cmdline()
        )
        for word in ("api", "worker")
    )

    def solver_libraries(process):
        return set(re.findall("numba|llvmlite|highspy", Path(f"/proc/{process.pid}/maps").read_text()))

    assert "numba" in solver_libraries(pool)
    assert api.children()
    assert not any(map(solver_libraries, [api, *api.children()]))


def test_a_folder_in_use_is_refused(service):
    second = run_bidpack("serve", "--port", 0, "--data-dir", service.settings["data_dir"])
    assert second.returncode == 1
    assert "already in use" in second.stderr
    assert solved(service.http)["status"] == "succeeded"


def test_a_port_in_use_is_refused(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        refused = run_bidpack("serve", "--port", taken.getsockname()[1], "--data-dir", tmp_path)
    assert refused.returncode == 1
    assert "Address already in use. Choose another" in refused.stderr


@pytest.mark.parametrize(
    ("arguments", "settings", "message"),
    [
        (["serve"], {"max_bids": "many"}, "BIDPACK_MAX_BIDS: Input should be a valid integer"),
        (["api", "--redis-url", "http://me:hunter2@localhost"], {}, "--redis-url: must be a redis://"),
        (["api"], {}, "Pass --redis-url"),
    ],
    ids=["word for a number", "Redis URL of another scheme", "no Redis URL"],
)
def test_a_bad_setting_is_named(arguments, settings, message):
    refused = run_bidpack(*arguments, **settings)
    assert refused.returncode != 0
    assert message in refused.stderr
    assert not re.search("Traceback|hunter2", refused.stderr)


@pytest.mark.slow
def test_sigterm_drains_and_ctrl_c_hands_the_job_back(tmp_path):
    with Service(tmp_path, workers=1, max_crashes=1) as service:
        short, long = (submit(service.http, hard(), time_limit=seconds, threads=1) for seconds in (2.5, 600))
        running(service.http, short)
        family = service.descendants()
        with ThreadPoolExecutor() as threads:
            waits = [threads.submit(get, service.http, job_id, wait=50) for job_id in (short, long)]
            service.process.terminate()
            assert [wait.result()["status"] for wait in waits] == ["succeeded", "queued"]
        assert service.process.wait(30) == 0
        assert not any(map(is_alive, family))

        service.start()
        running(service.http, long)
        assert service.stop(signal.SIGINT) == 0
        assert "Traceback" not in service.log()
        assert f'"job_id": "{long}", "status": "queued"' in service.log()


@pytest.mark.slow
def test_a_job_past_its_memory_fails_and_ended_jobs_expire(tmp_path):
    with Service(tmp_path, workers=1, max_job_memory="30MiB", retention_seconds=1.5) as service:
        job_id = submit(service.http, hard(60_000, 5000), time_limit=600)
        job = ended(service.http, job_id)
        assert (job["status"], job["attempts"], job["error"]["code"]) == ("failed", 1, "memory_limit")
        assert "30 MiB" in job["error"]["message"]
        assert solved(service.http)["status"] == "succeeded"
        eventually(lambda: not service.http.get("/v1/jobs").json()["jobs"])
        assert not service.redis.keys("*:job:*")


@pytest.mark.slow
def test_a_job_that_hangs_is_stopped(tmp_path):
    with Service(tmp_path, workers=1, spare_worker=False, overrun_seconds=0) as service:
        job_id = submit(service.http, hard(), time_limit=1.5, threads=1)
        worker = eventually(lambda: service.redis.hget(f"bidpack:job:{job_id}", "worker")).decode()
        (process,) = psutil.Process(int(worker.split(":")[1])).children()
        process.suspend()
        assert ended(service.http, job_id)["error"]["code"] == "overran"


@pytest.mark.slow
def test_an_outside_redis_that_can_lose_jobs_is_used_with_warnings(tmp_path):
    with (
        RedisServer(tmp_path, "--maxmemory-policy", "allkeys-lru") as redis,
        Service(tmp_path, workers=0, redis_url=redis.url) as service,
    ):
        assert "Redis evicts keys" in service.log()
        assert "Redis does not persist" in service.log()
        assert redis.client.exists(f"bidpack:job:{submit(service.http)}")
        assert not service.settings["data_dir"].exists()


@pytest.mark.slow
def test_a_key_made_before_the_first_start_counts_even_when_revoked(tmp_path):
    deep = tmp_path / ("a long name " * 10)
    secret = run_bidpack("keys", "create", "--data-dir", deep).stdout.strip()
    # The user's own package of the same name must not be imported.
    (tmp_path / "app").mkdir()
    (tmp_path / "app" / "__init__.py").write_text("raise SystemExit('the wrong app')")
    with Service(tmp_path, workers=0, data_dir=deep) as service:
        assert "Bearer $BIDPACK_API_KEY" in service.log()
        assert post(service.client(secret), hard()).status_code == 202
        KeyStore(service.redis).revoke(secret)
        problem(post(service.http), 401, "unauthorized")
    assert deep.stat().st_mode & 0o077 == 0


def test_every_setting_is_documented():
    manual = (ROOT / "docs" / "settings.md").read_text("utf-8")
    assert set(re.findall(r"^\| `BIDPACK_(\w+)`", manual, re.M)) == {
        name.upper() for name in Settings.model_fields
    }


def test_the_embedded_store_logs_no_command(service):
    assert set(service.redis.config_get("*log*-than").values()) == {"-1"}


@pytest.mark.slow
def test_a_cold_service_answers_while_it_compiles_and_the_compiler_dies_with_it(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "numba"))
    with Service(tmp_path, workers=1) as service:
        assert solved(service.http)["result"]["revenue"] == "14"
        (compiler,) = (process for process in service.descendants() if process.nice() == 19)
        compiler.parent().kill()
        eventually(lambda: not is_alive(compiler))
