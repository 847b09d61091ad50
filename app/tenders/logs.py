"""An auction's log, with the bids that it speaks of."""

import csv
import io
import json
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any, Literal

from pydantic_core import to_json

from bidpack.archive.replay import moment
from bidpack.formats.export.csv import cell_text
from bidpack.model.limits import Limits
from bidpack.protocol.amendments import Amendment
from worker.store.auction_records import History

LogFormat = Literal["json", "csv"]
Entry = dict[str, Any]

_DETAILS = ("key", "bidder", "invitation", "job_id", "sha256", "currency")
_BID_COLUMNS = ("bid", "items", "price", "min_quantity", "max_quantity", "xor_groups")
_OFFER_COLUMNS = ("fixed_charge", "values", "capacity", "discounts")
_RECONSTRUCTED = "Reconstructed: the release that opened this auction kept no log"


def export_log(limits: Limits, history: History, format: LogFormat) -> bytes:
    log = full_log(history)
    return to_json(log) if format == "json" else log_csv(log["entries"])


def full_log(history: History) -> dict[str, Any]:
    """In the form of an `AuctionLog`."""
    stored, bids = json.loads(history.log), json.loads(history.bids)
    is_complete = bool(stored) and stored[0]["action"] == "open"
    if not is_complete:
        stored = [*_before_the_log(history, stored, len(bids)), *stored]
    return {"complete": is_complete, "entries": [_entry(one, bids, history.amendments) for one in stored]}


def log_csv(entries: list[Entry]) -> bytes:
    """A row for each bid, and for each entry that has none."""
    text = io.StringIO()
    writer = csv.DictWriter(
        text,
        ("time", "action", *_DETAILS, *_BID_COLUMNS, "cause", *_OFFER_COLUMNS, "closes_at", "shortlist"),
        extrasaction="ignore",
    )
    writer.writeheader()
    for entry in entries:
        cause = _in_words(entry["amendment"]) if entry["amendment"] else entry["cause"]
        for bid in entry["bids"] or [{}]:
            row = entry | bid | (entry["terms"] or {}) | {"bid": bid.get("id"), "cause": cause}
            writer.writerow({name: _cell(name, row.get(name)) for name in writer.fieldnames})
    return text.getvalue().encode("utf-8-sig")


def _positions(stored: Entry) -> list[int]:
    first = stored.get("first", 0)
    return list(map(int, stored.get("positions") or range(first, first + stored.get("count", 0))))


def _time(milliseconds: int) -> str:
    return moment(datetime.fromtimestamp(milliseconds / 1000, UTC))


def _entry(stored: Entry, bids: list[Entry], amendments: list[Amendment]) -> Entry:
    positions = _positions(stored)
    return {
        "time": _time(stored["at"]),
        "action": stored["action"],
        **{name: stored.get(name) for name in (*_DETAILS, "cause")},
        "amendment": amendments[stored["number"] - 1] if "number" in stored else None,
        "terms": json.loads(stored["terms"]) if "terms" in stored else None,
        "closes_at": _time(stored["closes_at"]) if "closes_at" in stored else None,
        "shortlist": stored.get("shortlist"),
        "bids": [bids[position] for position in positions],
        "positions": positions,
    }


def _before_the_log(history: History, stored: list[Entry], accepted: int) -> Iterator[Entry]:
    """What the stored bids show of the time before the log began."""
    auction = history.auction
    opened = round(1000 * auction.created_at.timestamp())
    yield {
        "at": opened,
        "action": "open",
        "cause": f"{_RECONSTRUCTED}, so its early history is not known in full.",
    }
    for action, all_positions in (("add", set(range(accepted))), ("withdraw", history.withdrawn)):
        logged = {position for one in stored if one["action"] == action for position in _positions(one)}
        if positions := sorted(all_positions - logged):
            cause = f"{_RECONSTRUCTED}. This was done at or after this time; when, and by whom, is not known."
            yield {"at": opened, "action": action, "positions": positions, "cause": cause}
    if auction.closed_at and not any(one["action"] == "close" for one in stored):
        closed = round(1000 * auction.closed_at.timestamp())
        yield {"at": closed, "action": "close", "cause": f"{_RECONSTRUCTED}, so who closed it is not known."}


def _in_words(amendment: Amendment) -> str:
    changes = {
        "Deadline": amendment.closes_at and amendment.closes_at.isoformat(),
        "Lots added": ", ".join(lot.id for lot in amendment.added),
        "Lots changed": ", ".join(lot.id for lot in amendment.changed),
        "Lots removed": ", ".join(amendment.removed),
        "Note": amendment.note,
    }
    return "; ".join(f"{what}: {change}" for what, change in changes.items() if change)


def _cell(column: str, value: Any) -> str:
    if value and column == "discounts":
        value = [f"{step['percent']}% from {step['min_spend']}" for step in value]
    elif value and column == "values":
        value = [f"{name}: {number}" for name, number in value.items()]
    elif isinstance(value, dict):
        value = [f"{units} x {item}" for item, units in value.items()]
    if isinstance(value, list):
        value = "; ".join(value)
    return cell_text(value)
