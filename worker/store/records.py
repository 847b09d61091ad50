"""The format version of what is stored, and a job as it is stored."""

import json
from collections.abc import Iterable
from datetime import UTC, datetime

from bidpack.protocol.jobs import Job

# Each version only adds to the one before, so defaults open the older records as they are.
FORMAT_VERSION = 3


class NewerFormatError(Exception):
    """A later release wrote this record, and this one might misread it."""


def read_record(fields: Iterable[tuple[bytes, bytes]]) -> dict[str, str]:
    """A Redis hash as text, if this release knows its format version."""
    record = {name.decode(): value.decode() for name, value in fields}
    if int(record["version"]) > FORMAT_VERSION:
        raise NewerFormatError(record["version"])
    return record


def job_from_record(fields: Iterable[tuple[bytes, bytes]]) -> Job:
    """The job in a Redis hash."""
    record = read_record(fields)
    job = json.loads(record["description"])
    job |= {name: record[name] for name in ("id", "status", "attempts")}
    job |= {name: _time(record.get(name)) for name in ("created_at", "started_at", "finished_at")}
    for name in ("progress", "error", "summary", "verification"):
        job[name] = json.loads(record.get(name, "null"))
    return Job.model_validate(job | {"cancel_requested": "cancel_requested" in record})


def _time(milliseconds: str | None) -> datetime | None:
    return None if milliseconds is None else datetime.fromtimestamp(int(milliseconds) / 1000, UTC)
