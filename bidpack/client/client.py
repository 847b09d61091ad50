"""The client, and its calls on jobs."""

import json
import math
import os
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from typing import Any, Literal, Self

import httpx

from bidpack.client.auctions import OpenAuctions
from bidpack.client.errors import JobFailedError, ServiceError
from bidpack.client.models import FINAL_STATUSES, Job, Status, Validation
from bidpack.client.scenarios import scenario_body
from bidpack.client.transport import Backoff, Transport, parse, segment
from bidpack.client.uploads import Upload, upload_parts
from bidpack.comparison import Comparison, compare
from bidpack.formats.json import load_json
from bidpack.formats.source import Source
from bidpack.model.auction import Auction
from bidpack.model.certificate import Certificate
from bidpack.model.result import Progress, Result

# Shorter than the idle timeout of most proxies.
_POLL_SECONDS = 25


class Client:
    """Calls a bidpack service. `api_key` defaults to the variable BIDPACK_API_KEY.

    A request that gets no answer within `timeout` seconds, or finds the service busy, is repeated for up to
    `retry_seconds`; none takes effect twice. A refusal raises ServiceError, and no answer UnreachableError.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        api_key: str | None = None,
        *,
        timeout: float = 120,
        retry_seconds: float = 30,
    ) -> None:
        key = os.environ.get("BIDPACK_API_KEY", "") if api_key is None else api_key
        self._transport = Transport(url, key.strip(), timeout, retry_seconds)
        self.auctions = OpenAuctions(self._transport)

    def __repr__(self) -> str:
        return f"<Client {self._transport.shown_url}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._transport.http.close()

    def solve(
        self,
        auction: Upload,
        *,
        reserves: Source | None = None,
        items: Source | None = None,
        rules: Source | None = None,
        idempotency_key: str | None = None,
        **options: Any,
    ) -> Result:
        """Submit an auction and wait for its result. Raises JobFailedError if the job ends without one."""
        job = self.submit(
            auction, reserves=reserves, items=items, rules=rules, idempotency_key=idempotency_key, **options
        )
        return self.result(job)

    def submit(
        self,
        auction: Upload,
        *,
        reserves: Source | None = None,
        items: Source | None = None,
        rules: Source | None = None,
        idempotency_key: str | None = None,
        **options: Any,
    ) -> Job:
        """Start a job. `options` are solve options and read options alike."""
        parts = upload_parts(auction, options, reserves=reserves, items=items, rules=rules)
        return parse(self._transport.once("POST", "/v1/jobs", idempotency_key, **parts), Job)

    def scenario(
        self,
        job: Job | str,
        *,
        name: str | None = None,
        rules: Iterable[Mapping[str, Any]] | None = None,
        exclude_bidders: Iterable[str] = (),
        exclude_bids: Iterable[str] = (),
        require_bids: Iterable[str] = (),
        reprice_bids: Mapping[str, Any] | None = None,
        idempotency_key: str | None = None,
        **options: Any,
    ) -> Job:
        """Start a job on another's auction, with these changes. `rules` replace its own."""
        order = scenario_body(
            name,
            rules,
            reprice_bids,
            exclude_bidders=exclude_bidders,
            exclude_bids=exclude_bids,
            require_bids=require_bids,
        )
        path = _path(job, "/jobs")
        return parse(self._transport.once("POST", path, idempotency_key, content=order, params=options), Job)

    def scenarios(self, job: Job | str) -> Iterator[Job]:
        """All the jobs of a job's auction, itself included, newest first."""
        return self._transport.pages(_path(job, "/jobs"), "jobs", Job)

    def compare(self, base: Job | str, other: Job | str) -> Comparison:
        """Wait for both jobs, and say how the second's result differs from the first's."""
        return compare(self.result(base), self.result(other))

    def validate(
        self,
        auction: Upload,
        *,
        reserves: Source | None = None,
        items: Source | None = None,
        rules: Source | None = None,
        **options: Any,
    ) -> Validation:
        """How the service would read an auction. Nothing is stored."""
        parts = upload_parts(auction, options, reserves=reserves, items=items, rules=rules)
        return parse(self._transport.send("POST", "/v1/validate", **parts), Validation)

    def job(self, job: Job | str) -> Job:
        """A job as it stands now."""
        return parse(self._transport.send("GET", _path(job)), Job)

    def jobs(self, status: Status | None = None) -> Iterator[Job]:
        """The caller's jobs, newest first."""
        return self._transport.pages("/v1/jobs", "jobs", Job, status=status)

    def wait(self, job: Job | str, timeout: float | None = None) -> Job:
        """The job once it has ended. Raises TimeoutError after `timeout` seconds; the job goes on."""
        deadline = time.monotonic() + (math.inf if timeout is None else timeout)
        while True:
            seconds = round(min(max(deadline - time.monotonic(), 0), _POLL_SECONDS), 3)
            latest = parse(self._transport.send("GET", _path(job), params={"wait": seconds}), Job)
            if latest.has_ended:
                return latest
            if time.monotonic() >= deadline:
                raise TimeoutError(f"job {latest.id} is still {latest.status} after {timeout} s")
            # A service that is shutting down answers at once.
            time.sleep(0.05)

    def progress(self, job: Job | str) -> Iterator[Progress]:
        """The best objective and bound, from the job's start to its end. A broken stream is reopened."""
        seen: set[str] = set()
        for event in self._events(job):
            if event.get("objective") is not None:
                progress = Progress.model_validate(event)
                if (key := progress.model_dump_json()) not in seen:
                    seen.add(key)
                    yield progress

    def cancel(self, job: Job | str) -> Job:
        """Stop a job, and return it once it has ended. A running one keeps its best allocation."""
        self._transport.send("POST", _path(job, "/cancel"))
        return self.wait(job)

    def delete(self, job: Job | str) -> None:
        """Remove a job with its auction and result."""
        self._transport.send("DELETE", _path(job))

    def result(self, job: Job | str, timeout: float | None = None) -> Result:
        """Wait for a job's result. Raises JobFailedError if it ends without one."""
        ended = job if isinstance(job, Job) and job.result else self.wait(job, timeout)
        if ended.result is None:
            raise JobFailedError(ended)
        if ended.result.stats.prove and not ended.result.proof and (proof := self.proof(ended)):
            ended.result.attach_proof(proof)
        return ended.result

    def export(self, job: Job | str, format: Literal["csv", "xlsx", "json"] = "xlsx") -> bytes:
        """An ended job's result, as the content of a file."""
        return self._transport.send("GET", _path(job, "/result"), params={"format": format}).content

    def certificate(self, job: Job | str) -> Certificate:
        """An ended job's certificate."""
        return parse(self._transport.send("GET", _path(job, "/certificate")), Certificate)

    def proof(self, job: Job | str) -> bytes | None:
        """An ended job's proof, for `verify`; None if it has none."""
        try:
            return self._transport.send("GET", _path(job, "/proof")).content
        except ServiceError as error:
            if error.code == "no_proof":
                return None
            raise

    def audit(self, job: Job | str) -> bytes:
        """A zip of an ended job's auction, result and proof."""
        return self._transport.send("GET", _path(job, "/audit")).content

    def auction(self, job: Job | str) -> Auction:
        """The auction that a job solves, as the service read it."""
        return Auction.from_dict(load_json(self._transport.send("GET", _path(job, "/auction")).content))

    def _events(self, job: Job | str) -> Iterator[dict[str, Any]]:
        transport, backoff = self._transport, Backoff()
        while True:
            cause: object = "its event stream keeps closing"
            try:
                with closing(transport.send("GET", _path(job, "/events"), stream=True)) as response:
                    for line in filter(lambda line: line.startswith("data:"), response.iter_lines()):
                        yield (event := json.loads(line.removeprefix("data:")))
                        if event["status"] in FINAL_STATUSES:
                            return
                        backoff = Backoff()
            except (httpx.RequestError, json.JSONDecodeError) as error:
                cause = error
            if not backoff.pause(transport.retry_seconds):
                raise transport.unreachable(cause)


def _path(job: Job | str, suffix: str = "") -> str:
    return f"/v1/jobs/{segment(job.id if isinstance(job, Job) else job)}{suffix}"
