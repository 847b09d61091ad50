"""The files of an archive, and reading them. docs/archive.md specifies them."""

import zlib
from datetime import datetime
from io import BytesIO
from typing import Any, Literal, NamedTuple, TypeVar
from zipfile import BadZipFile, ZipFile

from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from bidpack.model.errors import InputError, Problem, TooLargeError
from bidpack.model.result import Result
from bidpack.model.validation import as_input_error
from bidpack.protocol.amendments import Amendment
from bidpack.protocol.auctions import AuctionSetup, ListedItem, StandingBid
from bidpack.protocol.jobs import Job
from bidpack.protocol.log import AuctionLog

VERSION = 2

MANIFEST = "manifest.json"
ANNOUNCEMENT = "announcement.json"
AMENDMENTS = "amendments.json"
LOTS = "lots.json"
BIDS = "bids.json"
LOG = "log.json"
JOB = "award/job.json"
SOLVED = "award/auction.json"
RESULT = "award/result.json"
PROOF = "award/proof"

MAX_BYTES = 4 * 2**30
"""Unpacked."""

_Document = TypeVar("_Document")


class Manifest(BaseModel):
    format: Literal["bidpack-archive"]
    version: int
    auction_id: str
    closed_at: datetime | None
    award_job_id: str | None


class Announcement(AuctionSetup):
    items: list[ListedItem]
    bidders: list[dict[str, Any]]
    rules: list[dict[str, Any]]
    criteria: list[dict[str, Any]] = Field(default_factory=list)


class ArchivedBid(StandingBid):
    standing: bool


def as_listed(bid: StandingBid) -> dict[str, Any]:
    return bid.model_dump(mode="json", exclude_unset=True, include=set(StandingBid.model_fields))


class ArchivedAward(NamedTuple):
    job: Job
    auction: dict[str, Any]
    result: Result
    proof: bytes | None


class Archive(NamedTuple):
    manifest: Manifest
    announcement: Announcement
    amendments: list[Amendment]
    lots: list[ListedItem]
    bids: list[ArchivedBid]
    log: AuctionLog
    award: ArchivedAward | None


def read_archive(content: bytes) -> Archive:
    """Raises InputError if a file is missing or does not have its form."""
    try:
        with ZipFile(BytesIO(content)) as files:
            return _read(files)
    except (BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError):
        cause = "the file is no zip, or is damaged; give an auction's archive, or an auction and its result"
        raise InputError([Problem("", cause)]) from None


def _read(files: ZipFile) -> Archive:
    names = files.namelist()
    if MANIFEST not in names:
        remedy = "give a workbook together with its result, or unpack a job's download for an auditor"
        raise InputError(
            [Problem("", f"this zip has no {MANIFEST}, so it is no auction's archive; {remedy}")]
        )
    if len(set(names)) < len(names):
        raise InputError([Problem("", "the zip has two files of one name; download the archive again")])
    if sum(entry.file_size for entry in files.infolist()) > MAX_BYTES:
        raise TooLargeError([Problem("", f"the archive unpacks to more than {MAX_BYTES} bytes, the limit")])

    def document(name: str, form: type[_Document]) -> _Document:
        if name not in names:
            raise InputError([Problem(name, "the archive lacks this file; download it again")])
        try:
            return TypeAdapter(form).validate_json(files.read(name))
        except ValidationError as error:
            raise as_input_error(error, "as an archive has it", name) from None

    manifest = document(MANIFEST, Manifest)
    if manifest.version > VERSION:
        raise InputError([Problem(MANIFEST, f"version {manifest.version} needs a later release of bidpack")])
    award = None
    if any(name in names for name in (JOB, SOLVED, RESULT)):
        proof = files.read(PROOF) if PROOF in names else None
        award = ArchivedAward(
            document(JOB, Job), document(SOLVED, dict[str, Any]), document(RESULT, Result), proof
        )
    archive = Archive(
        manifest=manifest,
        announcement=document(ANNOUNCEMENT, Announcement),
        amendments=document(AMENDMENTS, list[Amendment]),
        lots=document(LOTS, list[ListedItem]),
        bids=document(BIDS, list[ArchivedBid]),
        log=document(LOG, AuctionLog),
        award=award,
    )
    _check_zones(archive)
    return archive


def _check_zones(archive: Archive) -> None:
    """A time without a zone could not be held against the deadline."""
    entries = archive.log.entries
    times = {
        ANNOUNCEMENT: [archive.announcement.closes_at],
        LOG: [
            *(one.time for one in entries),
            *(one.closes_at for one in entries),
            *(one.amendment.closes_at for one in entries if one.amendment),
        ],
    }
    for name, of_file in times.items():
        for time in filter(None, of_file):
            if time.tzinfo is None:
                cause = f"the time {time.isoformat()} has no zone; download the archive again"
                raise InputError([Problem(name, cause)])
