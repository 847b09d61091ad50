"""The state of the queue and its workers, for health checks and metrics."""

from typing import NamedTuple

from redis import Redis

from worker.store.scripts import pairs, run_script


class Census(NamedTuple):
    queued: int
    running: int
    workers: list[str]
    """The live workers, without the spares."""
    counters: dict[str, int]


def take_census(redis: Redis) -> Census:
    queued, running, names, counters = run_script(redis, "jobs/census")
    workers = [name.decode() for name in names]
    return Census(queued, running, workers, {name.decode(): int(value) for name, value in pairs(counters)})
