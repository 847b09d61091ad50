"""A stored result as a spreadsheet."""

from typing import Literal

from bidpack.formats.export import award_sheets, result_csv, result_xlsx
from bidpack.model.limits import Limits
from bidpack.model.result import Result
from worker.store.documents import StoredAuction

ResultFormat = Literal["json", "csv", "xlsx"]

MEDIA_TYPES: dict[ResultFormat, str] = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def export_result(limits: Limits, result_json: bytes, stored: StoredAuction, format: ResultFormat) -> bytes:
    result = Result.model_validate_json(result_json)
    # Opening a large auction is slow, and a plain sale's adds nothing.
    if format == "csv":
        return result_csv(result, stored.open() if result.version > 2 else None)
    return result_xlsx(result, stored.open() if result.version > 1 or stored.has_texts else None)


def export_award_sheets(limits: Limits, result_json: bytes, stored: StoredAuction) -> bytes:
    return award_sheets(Result.model_validate_json(result_json), stored.open())
