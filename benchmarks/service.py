"""The service's speed and memory on loopback, each beside a baseline from the same run.

    python -m benchmarks.service [latency] [polls] [listing] [load] [recovery] [rush] [crowding]

Starts `bidpack serve` with two workers in a temporary folder. Exits with 1 if a target is missed.
"""

import json
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from itertools import cycle, islice
from statistics import median, quantiles
from uuid import uuid4

import httpx
import psutil

import bidpack
from app.settings import Settings
from benchmarks.bidding import crowding, rush
from benchmarks.figures import Figure, main, milliseconds
from benchmarks.generators import generate
from tests.app.calls import get, hard, running, submit
from tests.service import Service, eventually
from worker.store.jobs import job_key

CLIENTS = 4
LOAD_JOBS = 5000
LOAD_SECONDS = 150
STORED_JOBS = 100_000


@cache
def small_auctions() -> list[bytes]:
    kinds = ("uniform", "triples", "dense", "plots", "slots")
    return [
        json.dumps(generate(kind, 36, 100, seed).to_dict()).encode() for seed in range(8) for kind in kinds
    ]


def solve_over_http(http: httpx.Client, body: bytes) -> str:
    job = http.post("/v1/jobs?wait=60", content=body).raise_for_status().json()
    assert job["status"] == "succeeded" and job["verification"]["valid"]
    return str(job["id"])


def solve_in_process(body: bytes) -> None:
    auction = bidpack.read(body)
    assert bidpack.verify(auction, bidpack.solve(auction)).valid


@cache
def library_milliseconds() -> list[float]:
    for body in small_auctions():
        solve_in_process(body)
    return [milliseconds(solve_in_process, body) for body in small_auctions()]


def latency(service: Service) -> Iterator[Figure]:
    value = median(milliseconds(solve_over_http, service.http, body) for body in small_auctions() * 5)
    baseline = median(library_milliseconds())
    name = "Post to result, 100 bids, median"
    yield Figure(name, value, "ms", baseline, "the library's read, solve and verify", "30", value <= 30)


def polls(service: Service) -> Iterator[Figure]:
    url = f"/v1/jobs/{solve_over_http(service.http, small_auctions()[0])}"
    large = json.dumps(generate("uniform", 10_000, 100_000).to_dict()).encode()

    def poll() -> float:
        time.sleep(0.005)
        return milliseconds(lambda: service.http.get(url).raise_for_status())

    def upload() -> None:
        http = service.client()
        for _ in range(3):
            http.delete(http.post("/v1/jobs", content=large).raise_for_status().headers["location"])

    idle, busy = [poll() for _ in range(300)], []
    with ThreadPoolExecutor() as threads:
        uploading = threads.submit(upload)
        while not uploading.done():
            busy.append(poll())
        uploading.result()
    value, baseline = (quantiles(times, n=100, method="inclusive")[98] for times in (busy, idle))
    name = f"Status polls during 100,000-bid uploads, p99 of {len(busy)}"
    yield Figure(name, value, "ms", baseline, "an idle service's", "under 50", value < 50)


def listing(service: Service) -> Iterator[Figure]:
    def two_pages(http: httpx.Client) -> None:
        cursor = http.get("/v1/jobs").json()["next_cursor"]
        http.get("/v1/jobs", params={"status": "succeeded", "cursor": cursor}).raise_for_status()

    with tempfile.TemporaryDirectory() as folder, Service(folder, workers=1) as small:
        for store, jobs in ((service, STORED_JOBS), (small, 100)):
            copy_record(store, solve_over_http(store.http, small_auctions()[0]), range(2, jobs + 1))
        # In turns, so that the machine's drift touches both alike.
        times = [[milliseconds(two_pages, store.http) / 2 for store in (service, small)] for _ in range(100)]
    value, baseline = map(median, zip(*times, strict=True))
    name = f"A page of 50 among {STORED_JOBS:,} jobs, median"
    yield Figure(name, value, "ms", baseline, "that among 100", "1.2 times", value <= 1.2 * baseline)


def copy_record(service: Service, job_id: str, sequences: range) -> None:
    """Solving that many jobs would take half an hour, and a listing reads only their records."""
    with service.redis.pipeline(transaction=False) as pipeline:
        for sequence in sequences:
            copy = uuid4().hex
            pipeline.copy(job_key(job_id), job_key(copy))
            pipeline.hset(job_key(copy), mapping={"id": copy, "sequence": sequence})
            for index in ("jobs", "jobs:succeeded"):
                pipeline.zadd(f"bidpack:tenant:default:{index}", {copy: sequence})
            if sequence % 2000 == 0:
                pipeline.execute()
        pipeline.execute()
    while service.redis.info("persistence")["aof_rewrite_in_progress"]:
        time.sleep(0.1)


def load(service: Service) -> Iterator[Figure]:
    run_jobs(service, 300)
    memory_before, redis_before = resident_mib(service), service.redis.info()
    started = time.perf_counter()
    jobs = run_jobs(service, LOAD_JOBS)
    rate = jobs / (time.perf_counter() - started)
    memory = resident_mib(service)
    redis_after = service.redis.info()
    size, user, system = (
        (redis_after[name] - redis_before[name]) / jobs
        for name in ("used_memory", "used_cpu_user", "used_cpu_sys")
    )
    print(
        f"A job takes {size / 1024:.1f} KiB of Redis's memory and {1000 * (user + system):.2f} ms of its CPU."
    )
    alone = 1000 * len(library_milliseconds()) / sum(library_milliseconds())
    yield Figure(
        f"{CLIENTS} clients", rate, "jobs/s", alone, "the library's in one process", "40", rate >= 40
    )
    flat = jobs == LOAD_JOBS and memory <= 1.05 * memory_before
    name = f"API and workers after {jobs:,} jobs"
    yield Figure(name, memory, "MiB", memory_before, "their size before", "1.05 times", flat)


def run_jobs(service: Service, count: int) -> int:
    """How many jobs ended before time ran out."""
    bodies, deadline = islice(cycle(small_auctions()), count), time.monotonic() + LOAD_SECONDS

    def client(http: httpx.Client) -> int:
        done = 0
        while time.monotonic() < deadline and (body := next(bodies, None)):
            solve_over_http(http, body)
            done += 1
        return done

    with ThreadPoolExecutor(CLIENTS) as threads:
        return sum(threads.map(client, [service.client() for _ in range(CLIENTS)]))


def resident_mib(service: Service) -> float:
    total = 0
    for process in service.descendants():
        with suppress(psutil.NoSuchProcess):
            total += 0 if "valkey" in process.name() else process.memory_info().rss
    return total / 2**20


def recovery(service: Service) -> Iterator[Figure]:
    """A worker is killed whole, with the default settings, so only its missing heartbeats tell."""
    job_id = submit(service.http, hard(), time_limit=60, threads=1)
    running(service.http, job_id)
    pool = next(child for child in service.descendants() if "worker" in child.cmdline())
    started = time.perf_counter()
    pool.kill()
    eventually(lambda: get(service.http, job_id)["attempts"] == 2, 60)
    value = time.perf_counter() - started
    name = "From a worker's kill to its job's next start"
    yield Figure(name, value, "s", Settings().lease_seconds, "the lease", "15", value <= 15)


PARTS = {part.__name__: part for part in (latency, polls, listing, load, recovery, rush, crowding)}


if __name__ == "__main__":
    raise SystemExit(main(PARTS, __doc__, workers=2))
