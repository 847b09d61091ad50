"""A stored result as a spreadsheet."""

from typing import Literal

from bidpack.formats.export import result_csv, result_xlsx
from bidpack.model.limits import Limits
from bidpack.model.result import Result

ResultFormat = Literal["json", "csv", "xlsx"]

MEDIA_TYPES: dict[ResultFormat, str] = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def export_result(limits: Limits, result_json: bytes, format: ResultFormat) -> bytes:
    result = Result.model_validate_json(result_json)
    return result_csv(result) if format == "csv" else result_xlsx(result)
