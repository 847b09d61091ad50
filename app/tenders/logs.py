"""An auction's log, with the bids that it speaks of."""

import csv
import io
import json
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any, Literal

from pydantic_core import to_json

from bidpack.formats.export.csv import cell_text
from bidpack.model.limits import Limits
from worker.store.auction_records import History

LogFormat = Literal["json", "csv"]

_DETAILS = ("key", "bidder", "invitation", "job_id", "sha256", "currency")
_BID_COLUMNS = ("bid", "items", "price", "min_quantity", "max_quantity", "xor_groups")


def export_log(limits: Limits, history: History, format: LogFormat) -> bytes:
    entries = _entries(history)
    if format == "json":
        return to_json({"entries": list(entries)})
    text = io.StringIO()
    writer = csv.DictWriter(text, ("time", "action", *_DETAILS, *_BID_COLUMNS), extrasaction="ignore")
    writer.writeheader()
    for entry in entries:
        for bid in entry.pop("bids") or [{}]:
            row = entry | bid | {"bid": bid.get("id")}
            writer.writerow({name: _cell(value) for name, value in row.items()})
    return text.getvalue().encode("utf-8-sig")


def _entries(history: History) -> Iterator[dict[str, Any]]:
    bids = json.loads(history.bids)
    for stored in json.loads(history.log):
        first = stored.get("first", 0)
        positions = stored.get("positions") or range(first, first + stored.get("count", 0))
        time = datetime.fromtimestamp(stored["at"] / 1000, UTC).isoformat(timespec="milliseconds")
        yield {
            "time": time.replace("+00:00", "Z"),
            "action": stored["action"],
            **{name: stored.get(name) for name in _DETAILS},
            "bids": [bids[int(position)] for position in positions],
        }


def _cell(value: Any) -> str:
    if isinstance(value, dict):
        value = [f"{units} x {item}" for item, units in value.items()]
    if isinstance(value, list):
        value = "; ".join(value)
    return cell_text(value)
