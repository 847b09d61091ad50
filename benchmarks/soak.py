"""Kills the API, the workers and Redis at random under load, and checks that every job ends exactly once.

    python -m benchmarks.soak [--kills 1000] [--seed 1]

The seed fixes the victims, the pauses and the jobs, but not how they meet. Everything runs on loopback.
The API and the workers are forked from this process, which has loaded them, so each is back in a moment.
Exits with 1 if a job is lost, doubled or wrong.
"""

import argparse
import json
import multiprocessing
import os
import random
import socket
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from functools import partial
from itertools import count, cycle
from multiprocessing.synchronize import Event
from pathlib import Path
from typing import Any

import httpx
import psutil

from app.keys import KeyStore
from app.logs import configure_logging
from app.serve.api_server import run_api
from app.serve.startup import url_of
from app.settings import Settings
from tests.app.calls import SMALL, hard, post
from tests.service import RedisServer
from worker.pool import Pool, PoolSettings
from worker.processes import die_with_parent
from worker.store.census import take_census
from worker.store.jobs import Jobs
from worker.warming import warm_up

CLIENTS = 6
TENANTS = ("north", "south", "west")
MEAN_PAUSE_SECONDS = 0.2
SETTLING_SECONDS = 60
FORK = multiprocessing.get_context("fork")


class Mortal:
    """A forked process that can be killed, and starts again at once."""

    def __init__(self, target: Callable[[], None], log: Path) -> None:
        self._target, self._log = target, log
        self.start()

    def start(self) -> None:
        self.process = FORK.Process(target=self._run, args=(os.getpid(),))
        self.process.start()

    def kill(self) -> None:
        self.process.kill()
        self.process.join()

    def _run(self, parent: int) -> None:
        die_with_parent(parent)
        os.dup2(os.open(self._log, os.O_WRONLY | os.O_APPEND | os.O_CREAT), 2)
        self._target()


def keep_posting(url: str, secret: str, seed: str, over: Event) -> list[dict[str, Any]]:
    """Post, wait for the end, and again. Returns each job as it was first seen ended, or last seen."""
    rng, jobs, give_up_at = random.Random(seed), [], float("inf")
    with httpx.Client(base_url=url, headers={"Authorization": f"Bearer {secret}"}, trust_env=False) as http:
        for number in count():
            if over.is_set():
                break
            # Some run for a while, so that kills find them running.
            auction = hard(300, 60) if rng.random() < 0.2 else SMALL
            key, job = {"Idempotency-Key": f"{seed}-{number}"}, {"id": None}
            while not job.get("finished_at") and time.monotonic() < give_up_at:
                if over.is_set():
                    give_up_at = min(give_up_at, time.monotonic() + SETTLING_SECONDS)
                time.sleep(0.05)
                with suppress(httpx.TransportError):
                    reply = post(http, auction, key, time_limit=0.2, threads=1, wait=1)
                    if reply.status_code != 503:
                        assert job["id"] in (None, reply.raise_for_status().json()["id"]), (
                            "a retry made a new job"
                        )
                        job = reply.json()
            jobs.append(job)
    return jobs


def load(url: str, secrets: dict[str, str], seed: int, over: Event, report: Path) -> None:
    with ThreadPoolExecutor(CLIENTS) as threads:
        clients = [
            (tenant, threads.submit(keep_posting, url, secrets[tenant], f"{seed}-{number}", over))
            for number, tenant in zip(range(CLIENTS), cycle(TENANTS), strict=False)
        ]
        report.write_text(
            json.dumps([(tenant, job) for tenant, client in clients for job in client.result()])
        )


def kill_one(rng: random.Random, api: Mortal, pools: list[Mortal], redis: RedisServer) -> str | None:
    """What was killed, if it was there to kill."""
    kind = rng.choice(["API", "worker", "work process", "Redis"])
    pool = rng.choice(pools)
    choice = rng.random()
    if kind == "work process":
        with suppress(psutil.Error, IndexError):
            children = psutil.Process(pool.process.pid).children()
            children[int(choice * len(children))].kill()
            return kind
        return None
    victim = {"API": api, "worker": pool, "Redis": redis}[kind]
    victim.kill()
    victim.start()
    return kind


def faults_in(redis: RedisServer, seen: list[tuple[str, dict[str, Any]]]) -> Counter[str]:
    faults: Counter[str] = Counter()
    for tenant, job in seen:
        if not job.get("finished_at"):
            faults["never ended"] += 1
            continue
        store = Jobs(redis.client, tenant)
        final = store.get(job["id"])
        faults["failed"] += final.status != "succeeded"
        faults["changed after its end"] += job | final.model_dump(mode="json") != job
        if final.summary:
            faults["result replaced"] += job["result"] not in (None, json.loads(store.result_json(final)))
            faults["wrong revenue"] += final.name == SMALL["name"] and final.summary.revenue != 14
    census = take_census(redis.client)
    ends = sum(value for name, value in census.counters.items() if name.startswith("ended:"))
    faults["stored without being accepted"] += abs(census.counters["accepted"] - len(seen))
    faults["ends too many or too few"] += abs(ends - len(seen))
    faults["still queued or running"] += census.queued + census.running
    return +faults


def soak(folder: Path, kills: int, seed: int) -> bool:
    rng, killed, over, log = random.Random(seed), Counter[str](), FORK.Event(), folder / "service.log"
    with ExitStack() as stack:
        persistence = ("--appendonly", "yes", "--appendfsync", "always", "--save", "")
        redis = stack.enter_context(RedisServer(folder, *persistence, "--auto-aof-rewrite-min-size", "4mb"))
        secrets = {tenant: KeyStore(redis.client).create(tenant)[0] for tenant in TENANTS}
        # A job may be hit any number of times, and must succeed all the same.
        settings = Settings(
            redis_url=redis.url, workers=2, lease_seconds=1, max_crashes=kills + 1, log_format="json"
        )
        configure_logging(settings)
        warm_up()
        listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        api = Mortal(partial(run_api, settings, listener), log)
        pools = [Mortal(lambda: Pool(PoolSettings.among(dict(settings))).run(), log) for _ in range(2)]
        clients = Mortal(partial(load, url_of(listener), secrets, seed, over, folder / "jobs.json"), log)
        for mortal in (api, *pools, clients):
            stack.callback(mortal.kill)

        started = time.monotonic()
        while killed.total() < kills:
            time.sleep(rng.expovariate(1 / MEAN_PAUSE_SECONDS))
            assert all(mortal.process.is_alive() for mortal in (api, *pools, clients)), log.read_text()[
                -3000:
            ]
            killed.update(filter(None, [kill_one(rng, api, pools, redis)]))
        over.set()
        clients.process.join(SETTLING_SECONDS + 10)
        assert clients.process.exitcode == 0, log.read_text()[-3000:]
        seen = json.loads((folder / "jobs.json").read_text())
        faults = faults_in(redis, seen)

    victims = ", ".join(f"{kind} {times}" for kind, times in sorted(killed.items()))
    print(f"{kills} kills in {time.monotonic() - started:.0f} s with seed {seed}: {victims}")
    again, swept = sum(job.get("attempts", 0) > 1 for _, job in seen), log.read_text().count("in no queue")
    print(f"{len(seen)} jobs accepted; {again} ran more than once; the sweep put a job back {swept} times")
    print(f"Faults: {dict(faults)}" if faults else "Every job ended exactly once, with a verified result.")
    return not faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--kills", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        return int(not soak(Path(folder), arguments.kills, arguments.seed))


if __name__ == "__main__":
    raise SystemExit(main())
