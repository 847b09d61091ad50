"""Runs the Lua scripts in `lua/`, each one transaction in Redis."""

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from hashlib import sha1
from importlib.resources import files
from typing import Any

from redis import Redis
from redis.exceptions import NoScriptError
from rq.job import Job
from rq.queue import Queue
from rq.registry import FailedJobRegistry, FinishedJobRegistry, StartedJobRegistry
from rq.results import Result
from rq.worker import Worker

from worker.store.records import FORMAT_VERSION

CHANGES_CHANNEL = "bidpack:changes"
HEARTBEAT_WANTED = "heartbeat"
"""Announced on that channel, where all else is the id of a job or an auction that has changed."""
DEFAULT_TENANT = "default"
DEFAULT_MAX_CRASHES = 3
QUEUE_PREFIX = "bidpack:"
SPARE_SUFFIX = "-spare"
BUCKETS = ("0.01", "0.025", "0.05", "0.1", "0.25", "0.5", "1", "2.5", "5", "15", "60", "300", "1800", "7200")

_SHARED = {
    "RQ_QUEUES": Queue.redis_queues_keys,
    "RQ_QUEUE": Queue.redis_queue_namespace_prefix + QUEUE_PREFIX,
    "RQ_STARTED": StartedJobRegistry.key_template.format(QUEUE_PREFIX),
    "RQ_FINISHED": FinishedJobRegistry.key_template.format(QUEUE_PREFIX),
    "RQ_FAILED": FailedJobRegistry.key_template.format(QUEUE_PREFIX),
    "RQ_JOB": Job.redis_job_namespace_prefix,
    "RQ_RESULTS": Result.get_key(""),  # type: ignore[no-untyped-call]
    "RQ_WORKER": Worker.redis_worker_namespace_prefix,
    "RQ_WORKERS": Worker.redis_workers_keys,
    "DEFAULT_TENANT": DEFAULT_TENANT,
    "DEFAULT_MAX_CRASHES": DEFAULT_MAX_CRASHES,
    "HEARTBEAT_WANTED": HEARTBEAT_WANTED,
    "SPARE": SPARE_SUFFIX,
    "FORMAT_VERSION": FORMAT_VERSION,
}
_CONSTANTS = "".join(f"local {name} = {json.dumps(value)}\n" for name, value in _SHARED.items())
_CONSTANTS += f"local BUCKETS = {{{', '.join(map(json.dumps, BUCKETS))}}}\n"
# For each folder of scripts, the files in `lua/lib/` that come before them.
_LIBRARIES = {
    "server": ("base",),
    "jobs": ("base", "jobs"),
    "auctions": ("base", "auctions", "bidding", "closing", "bids", "batches", "amendments", "terms"),
}


def run_script(
    redis: Redis, name: str, *, commands: Iterable[Sequence[Any]] = (), **arguments: object
) -> Any:
    """Run `lua/NAME.lua`, where `arguments` are the table `args`, and `run_commands()` runs `commands`.

    Bytes go as they are. All else goes as JSON, in which a named tuple is a table with those names.
    """
    blobs = {key: value for key, value in arguments.items() if isinstance(value, bytes)}
    table = {
        key: _as_table(value) for key, value in arguments.items() if value is not None and key not in blobs
    }
    words: list[Any] = [json.dumps(table | {"blobs": list(blobs)}), *blobs.values()]
    for command in commands:
        words += (len(command), *command)
    source, digest = _script(name)
    try:
        return redis.evalsha(digest, 0, *words)
    except NoScriptError:
        return redis.eval(source, 0, *words)


def _as_table(value: object) -> object:
    if hasattr(value, "_asdict"):
        return {key: member for key, member in value._asdict().items() if member is not None}
    return list(map(_as_table, value)) if isinstance(value, list) else value


def run_when_full(redis: Redis, *commands: Sequence[Any]) -> list[Any]:
    """Run commands as one transaction that a full Redis does not refuse. Returns their raw replies."""
    replies: list[Any] = run_script(redis, "server/when_full", commands=commands)
    return replies


def pairs(flat: Sequence[bytes]) -> Iterator[tuple[bytes, bytes]]:
    """The fields of a hash that a script returned as one list."""
    return zip(flat[::2], flat[1::2], strict=True)


@cache
def _script(name: str) -> tuple[str, str]:
    folder = files("worker.store") / "lua"
    parts = [*(f"lib/{library}" for library in _LIBRARIES[name.partition("/")[0]]), name]
    source = _CONSTANTS + "".join((folder / f"{part}.lua").read_text("utf-8") for part in parts)
    return source, sha1(source.encode(), usedforsecurity=False).hexdigest()
