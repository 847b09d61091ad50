"""Runs the Lua scripts in `lua/`, each one transaction in Redis."""

import json
from collections.abc import Iterator, Sequence
from functools import cache
from hashlib import sha1
from importlib.resources import files
from typing import Any

from redis import Redis
from redis.exceptions import NoScriptError
from rq.job import Job
from rq.queue import Queue

CHANGES_CHANNEL = "bidpack:changes"
DOORBELL = "bidpack:doorbell"
SPARE_SUFFIX = "-spare"
BUCKETS = ("0.01", "0.025", "0.05", "0.1", "0.25", "0.5", "1", "2.5", "5", "15", "60", "300", "1800", "7200")

_CONSTANTS = f"""
local RQ_QUEUES = {json.dumps(Queue.redis_queues_keys)}
local RQ_QUEUE = {json.dumps(Queue.redis_queue_namespace_prefix)}
local RQ_JOB = {json.dumps(Job.redis_job_namespace_prefix)}
local SPARE = {json.dumps(SPARE_SUFFIX)}
local BUCKETS = {{{", ".join(map(json.dumps, BUCKETS))}}}
"""


def run_script(redis: Redis, name: str, *arguments: str | bytes | float) -> Any:
    """Run `lua/NAME.lua`, after `lua/common.lua`, with `arguments` as ARGV."""
    source, digest = _script(name)
    try:
        return redis.evalsha(digest, 0, *arguments)
    except NoScriptError:
        return redis.eval(source, 0, *arguments)


def pairs(flat: Sequence[bytes]) -> Iterator[tuple[bytes, bytes]]:
    """The fields of a hash that a script returned as one list."""
    return zip(flat[::2], flat[1::2], strict=True)


@cache
def _script(name: str) -> tuple[str, str]:
    folder = files("worker.store") / "lua"
    parts = ("common", "auction_common", name) if name.startswith("auction_") else ("common", name)
    source = _CONSTANTS + "".join((folder / f"{part}.lua").read_text("utf-8") for part in parts)
    return source, sha1(source.encode(), usedforsecurity=False).hexdigest()
