"""From an upload to a job that is ready to store."""

import os
from typing import Any, NamedTuple

from bidpack.formats import NamedFile, ReadOptions, read
from bidpack.model.auction import Auction
from bidpack.model.equal_bids import tie_warnings
from bidpack.model.errors import InputError, Problem
from bidpack.model.limits import Limits
from bidpack.model.options import Options
from bidpack.model.sheet_plan import SheetPlan
from bidpack.model.similar_names import review_names
from bidpack.model.suitability import check_options
from bidpack.protocol.jobs import BidAsRead, Counts, Validation
from worker.store.documents import Submission

_DEFAULT_THREADS = 8
_MAX_SHOWN_BIDS = 200


class Upload(NamedTuple):
    """`file` is the first of the bids' files. Only among several does its `name` matter, and is it kept."""

    file: bytes
    reserves: bytes | None = None
    items: bytes | None = None
    rules: bytes | None = None
    name: str = ""
    more_files: tuple[NamedFile, ...] = ()

    @property
    def is_json(self) -> bool:
        return self.file[:100].lstrip().startswith(b"{") and not self.more_files

    def read(self, options: ReadOptions, limits: Limits, **keywords: Any) -> Auction:
        """`keywords` are further ones of `read`."""
        files = [NamedFile(self.name, self.file), *self.more_files]
        given = options.model_dump(exclude_unset=True)
        return read(
            files,
            limits=limits,
            reserves=self.reserves,
            items=self.items,
            rules=self.rules,
            **keywords,
            **given,
        )


class Asked(NamedTuple):
    """The solve options that a request gave outside its auction, and the most that it may ask."""

    options: Options
    max_time_limit: float
    max_threads: int

    def applied_to(self, own: Options) -> Options:
        """The options in force for an auction with these of its own. Raises InputError past a limit."""
        values = own.given() | self.options.given()
        limits = {"time_limit": self.max_time_limit, "threads": self.max_threads}
        faults = [
            Problem(self._location(name), f"{name} may be at most {limit:g}, this service's limit")
            for name, limit in limits.items()
            if (values.get(name) or 0) > limit
        ]
        if faults:
            raise InputError(faults)
        # A default bends to a limit; only what the caller asked for is refused.
        if Options().time_limit > self.max_time_limit:
            values.setdefault("time_limit", self.max_time_limit)
        if values.get("threads") is None and self.max_threads < _DEFAULT_THREADS:
            values["threads"] = min(self.max_threads, os.cpu_count() or 1)
        return Options.model_validate(values)

    def for_auction(self, auction: Auction) -> Options:
        """The options in force. Raises InputError too if they do not suit the auction."""
        options = self.applied_to(auction.options)
        check_options(auction, options)
        return options

    def _location(self, name: str) -> str:
        return name if name in self.options.model_fields_set else f"/options/{name}"


def prepare_job(limits: Limits, upload: Upload, reading: ReadOptions, asked: Asked) -> Submission:
    auction = upload.read(reading, limits)
    review_names(auction)
    return Submission.of(auction, asked.for_auction(auction))


def validate_upload(limits: Limits, upload: Upload, reading: ReadOptions, asked: Asked) -> Validation:
    plans: list[SheetPlan] = []
    auction = upload.read(reading, limits, on_plans=plans.extend)
    return Validation(
        valid=True,
        name=auction.name,
        direction=auction.direction,
        language=auction.language,
        counts=Counts.of(auction),
        reading=auction.reading,
        warnings=[*auction.warnings, *review_names(auction), *tie_warnings(auction)],
        options=asked.for_auction(auction),
        plans=plans,
        bids=list(map(BidAsRead.of, auction.bids[:_MAX_SHOWN_BIDS])),
    )
