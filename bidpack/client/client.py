"""The client, and its calls on jobs."""

import json
import math
import os
import time
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal, Self, TypeVar

from bidpack.client.auctions import OpenAuctions
from bidpack.client.errors import JobFailedError, ServiceError
from bidpack.client.events import Event, follow
from bidpack.client.models import Job
from bidpack.client.replies import read_reply
from bidpack.client.transport import Transport, parse, segment
from bidpack.client.uploads import Upload, changes_body, upload_parts
from bidpack.formats.json import load_json
from bidpack.formats.source import Source
from bidpack.model.auction import Auction
from bidpack.model.certificate import Certificate
from bidpack.model.errors import BidpackError, quoted
from bidpack.model.explanation import BidAccount, Explanation
from bidpack.model.lot_award import LotAward, LotAwards
from bidpack.model.result import Progress, Result
from bidpack.protocol.explanations import ExplanationJob
from bidpack.protocol.jobs import Status, Validation
from bidpack.protocol.operations import Health, Readiness
from bidpack.reports.breakdown import Breakdown
from bidpack.reports.comparison import Comparison, compare

# Shorter than the idle timeout of most proxies.
_POLL_SECONDS = 25

_Queued = TypeVar("_Queued", Job, ExplanationJob)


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
        criteria: Iterable[Mapping[str, Any]] | None = None,
        bidder_values: Mapping[str, Mapping[str, Any]] | None = None,
        exclude_bidders: Iterable[str] = (),
        exclude_bids: Iterable[str] = (),
        require_bids: Iterable[str] = (),
        reprice_bids: Mapping[str, Any] | None = None,
        idempotency_key: str | None = None,
        **options: Any,
    ) -> Job:
        """Start a job on another's auction, with these changes. `rules` and `criteria` replace its own."""
        body = changes_body(
            name=name,
            rules=rules,
            criteria=criteria,
            bidder_values=bidder_values,
            reprice_bids=reprice_bids,
            exclude_bidders=exclude_bidders,
            exclude_bids=exclude_bids,
            require_bids=require_bids,
        )
        path = _path(job, "/jobs")
        return parse(self._transport.once("POST", path, idempotency_key, content=body, params=options), Job)

    def scenarios(self, job: Job | str) -> Iterator[Job]:
        """All the jobs of a job's auction, itself included, newest first."""
        return self._transport.pages(_path(job, "/jobs"), "jobs", Job)

    def compare(self, base: Job | str, other: Job | str) -> Comparison:
        """Wait for both jobs, and say how the second's result differs from the first's."""
        return compare(self.result(base), self.result(other))

    def account(self, job: Job | str, bid_id: str) -> BidAccount:
        """What an ended job's result shows of one bid. Unlike `explain`, this needs no search."""
        return parse(self._transport.send("GET", _path(job, "/account"), params={"bid": bid_id}), BidAccount)

    def explain(self, job: Job | str, bid_id: str, *, time_limit: float | None = None) -> Explanation:
        """Wait for a job, and then for a worker to find the price at which a bid would have matched it."""
        path, question = _path(self.wait(job), "/explanations"), {"bid": bid_id, "time_limit": time_limit}
        queued = parse(self._transport.once("POST", path, None, json=question), ExplanationJob)
        ended = self._wait_at(f"{path}/{queued.id}", ExplanationJob, None)
        if ended.explanation is None:
            cause = ended.error.message if ended.error else "It was cancelled."
            raise BidpackError(f"Bid {quoted(bid_id)} was not explained. {cause}")
        return ended.explanation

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
        return self._wait_at(_path(job), Job, timeout)

    def progress(self, job: Job | str) -> Iterator[Progress]:
        """The best objective and bound, from the job's start to its end. A broken stream is reopened."""
        seen: set[str] = set()
        for event in follow(self._transport, _path(job, "/events"), _has_ended):
            if event.get("objective") is not None:
                progress = read_reply(json.dumps(event), Progress)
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

    def breakdown(self, job: Job | str) -> Breakdown:
        """An ended job's result, summed by bidder and by item."""
        return parse(self._transport.send("GET", _path(job, "/breakdown")), Breakdown)

    def lots(self, job: Job | str) -> list[LotAward]:
        """Each lot of an ended job, with its text, winners, savings and next best offer."""
        return parse(self._transport.send("GET", _path(job, "/lots")), LotAwards).lots

    def award_sheets(self, job: Job | str) -> bytes:
        """A zip with a workbook for each winner of an ended job, which has nothing of its rivals."""
        return self._transport.send("GET", _path(job, "/award-sheets")).content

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

    def health(self) -> Health:
        """That the API answers at all."""
        return parse(self._transport.send("GET", "/healthz"), Health)

    def readiness(self) -> Readiness:
        """That jobs can be solved, and by how many workers. A ServiceError if that stays untrue."""
        return parse(self._transport.send("GET", "/readyz"), Readiness)

    def metrics(self) -> str:
        """Of the whole service, in Prometheus's text format."""
        return self._transport.send("GET", "/metrics").text

    def _wait_at(self, path: str, model: type[_Queued], timeout: float | None) -> _Queued:
        deadline = time.monotonic() + (math.inf if timeout is None else timeout)
        while True:
            seconds = round(min(max(deadline - time.monotonic(), 0), _POLL_SECONDS), 3)
            latest = parse(self._transport.send("GET", path, params={"wait": seconds}), model)
            if latest.has_ended:
                return latest
            if time.monotonic() >= deadline:
                raise TimeoutError(f"job {latest.id} is still {latest.status} after {timeout} s")
            # A service that is shutting down answers at once.
            time.sleep(0.05)


def _has_ended(event: Event) -> bool:
    return event["status"] not in ("queued", "running")


def _path(job: Job | str, suffix: str = "") -> str:
    return f"/v1/jobs/{segment(job.id if isinstance(job, Job) else job)}{suffix}"
