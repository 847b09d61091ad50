"""The Redis client that RQ gets in a worker.

A full Redis refuses RQ's bookkeeping, and RQ then drops the job it has dequeued. Accepted jobs must still
run, so what is refused is sent again inside a script, which Redis lets through.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from redis import Redis
from redis.client import Pipeline
from redis.exceptions import OutOfMemoryError, ReadOnlyError

from worker.store.connection import Client
from worker.store.scripts import run_when_full


class WorkerClient(Client):
    def execute_command(self, *arguments: Any, **options: Any) -> Any:
        try:
            return super().execute_command(*arguments, **options)
        except OutOfMemoryError:
            return _insist(self, [(arguments, options)])[0]

    def pipeline(self, transaction: bool = True, shard_hint: Any = None) -> Pipeline:
        return _Transaction(self.connection_pool, self.response_callbacks, True, shard_hint)


class _Transaction(Pipeline):
    def execute(self, raise_on_error: bool = True) -> list[Any]:
        commands = list(self.command_stack)
        try:
            return super().execute(raise_on_error)
        except OutOfMemoryError:
            return _insist(self, commands)
        except ReadOnlyError:
            self.connection_pool.disconnect(inuse_connections=False)
            raise


def _insist(redis: Redis, commands: Sequence[tuple[Any, dict[str, Any]]]) -> list[Any]:
    replies = run_when_full(Client(connection_pool=redis.connection_pool), *(words for words, _ in commands))
    parsers: Mapping[str, Callable[..., Any]] = redis.response_callbacks
    return [
        parse(reply, **options) if (parse := parsers.get(words[0])) else reply
        for (words, options), reply in zip(commands, replies, strict=True)
    ]
