"""What `bidpack serve` runs: Valkey, the API and the workers, each a child that is restarted if it dies."""

import json
import os
import shlex
import signal
import socket
import sys
import time
from contextlib import ExitStack, closing, suppress
from http.client import HTTPConnection, HTTPException
from urllib.parse import urlsplit

from redis import RedisError

from app.keys import KeyStore
from app.serve.children import Child
from app.serve.embedded_store import embedded_valkey
from app.serve.startup import await_redis, check_redis, open_listener, url_of
from app.settings import Settings
from app.store_address import redis_url_of
from bidpack.model.examples import EXAMPLE_AUCTION
from worker.store.census import take_census
from worker.store.connection import connect
from worker.work_process import pool_prefix

_TICK_SECONDS = 0.1
_STOP_SECONDS = 10
# -P keeps the current directory, where the user may have an `app` of their own, off the import path.
_BIDPACK = (sys.executable, "-P", "-m", "app")


class Supervisor:
    """Stops in order: the workers, so that waiting clients get their results, then the API, then Valkey."""

    def __init__(self, settings: Settings) -> None:
        default_workers = max(2, (os.cpu_count() or 1) // 4)
        workers = default_workers if settings.workers is None else settings.workers
        self._settings = settings.model_copy(update={"workers": workers})
        self._redis = connect(redis_url_of(settings), settings.redis_timeout)
        self._children: list[Child] = []
        self._pool: Child | None = None
        self._signals: list[int] = []

    def run(self) -> None:
        with ExitStack() as stack:
            if self._settings.redis_url is None:
                self._children.append(stack.enter_context(embedded_valkey(self._settings)))
            else:
                await_redis(self._redis, self._settings.redis_timeout)
                check_redis(self._redis)
            # Held here, the port stays open while the API restarts.
            listener = stack.enter_context(open_listener(self._settings, self._redis))
            for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
                # Under nohup, a hang-up is to be ignored.
                if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                    signal.signal(number, lambda number, frame: self._signals.append(number))
            self._start_children(stack, listener)
            self._supervise(url_of(listener))
            self._drain()
        _say("bidpack has stopped.")

    def _start_children(self, stack: ExitStack, listener: socket.socket) -> None:
        environment = os.environ | self._settings.as_environment()
        parent = ("--parent", str(os.getpid()))
        command = (*_BIDPACK, "api", *parent, "--socket", str(listener.fileno()))
        api = Child("api", lambda: command, env=environment, pass_fds=[listener.fileno()])
        self._children.append(api)
        stack.callback(api.stop, _STOP_SECONDS)
        if self._settings.workers:
            self._pool = Child("worker", lambda: (*_BIDPACK, "worker", *parent), env=environment)
            stack.callback(self._pool.stop, 1)

    def _supervise(self, url: str) -> None:
        store = "the given Redis" if self._settings.redis_url else self._settings.data_dir
        _say(f"Starting bidpack on {url} with {self._settings.workers} workers; data in {store}")
        announced = False
        while not self._signals:
            for child in (*self._children, *filter(None, [self._pool])):
                child.keep_alive()
            with suppress(RedisError):
                if not announced and self._workers_are_warm() and _answers(url):
                    _say(_welcome(url, needs_key=KeyStore(self._redis).any_exist()))
                    announced = True
            time.sleep(_TICK_SECONDS)

    def _workers_are_warm(self) -> bool:
        if self._pool is None:
            return True
        return any(name.startswith(pool_prefix(self._pool.pid)) for name in take_census(self._redis).workers)

    def _drain(self) -> None:
        """Pass SIGTERM on as it is; anything else means stop now."""
        deadline = time.monotonic() + self._settings.drain_seconds + _STOP_SECONDS
        while self._pool and self._pool.is_running and time.monotonic() < deadline:
            while self._signals:
                self._pool.send(signal.SIGTERM if self._signals.pop() == signal.SIGTERM else signal.SIGINT)
            time.sleep(_TICK_SECONDS / 5)


def _answers(url: str) -> bool:
    """The port takes connections even while no API process is behind it."""
    with suppress(OSError, HTTPException), closing(HTTPConnection(urlsplit(url).netloc, timeout=1)) as api:
        api.request("GET", "/healthz")
        api.getresponse()
        return True
    return False


def _welcome(url: str, *, needs_key: bool) -> str:
    key = ' -H "Authorization: Bearer $BIDPACK_API_KEY"' if needs_key else ""
    body = shlex.quote(json.dumps(EXAMPLE_AUCTION, separators=(",", ":")))
    return f"""
bidpack is ready.

  Dashboard      {url}/
  API reference  {url}/docs

Try it:

  curl {"-g " if "[" in url else ""}'{url}/v1/jobs?wait=30'{key} -H 'Content-Type: application/json' -d {body}

Press Ctrl-C to stop.
"""


def _say(text: str) -> None:
    # The terminal may be gone.
    with suppress(OSError):
        print(text, flush=True)
