"""From a workbook of any kind to its sheets. xlsx has a reader of its own; calamine reads the rest."""

import io
import json
import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path
from typing import Any

from bidpack.formats.context import Context
from bidpack.formats.source import refusal, too_large
from bidpack.formats.table.sheet import Merge, Number, Sheet
from bidpack.formats.xlsx.cells import read_workbook
from bidpack.formats.xlsx.package import ZIP_MAGIC, damage_reported
from bidpack.formats.xlsx.styles import date_cell, decimal_text
from bidpack.model.limits import Limits
from bidpack.model.names import clean_text

OLE_MAGIC = b"\xd0\xcf\x11\xe0"
WORKBOOK_FORMATS = ("xlsx", "xls", "xlsb", "ods")

_SCRIPT = Path(__file__).with_name("calamine_process.py")
_INTERPRETER_BYTES = 2**28
_MAX_SECONDS = 120


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_MAGIC, OLE_MAGIC))


def read_sheets(data: bytes, context: Context, prefix: str) -> tuple[str, list[Sheet]]:
    """The workbook's format, and its sheets."""
    kind = _format_of(data, context.limits)
    if kind == "xlsx":
        return kind, read_workbook(data, context.limits, prefix)
    sheets = [_sheet(*entry, prefix=prefix) for entry in _run_calamine(data, context.limits)]
    unseen = "error values, struck or raised text, hidden rows, currency and percent formats"
    message = (
        f"In an .{kind} workbook, {unseen}{'' if kind == 'xls' else ' and merged cells'} cannot be detected. "
        "If it has any, save it as xlsx."
    )
    context.warn_once("unchecked_formatting", message)
    return kind, sheets


def _members(data: bytes) -> list[zipfile.ZipInfo]:
    with damage_reported():
        return zipfile.ZipFile(io.BytesIO(data)).infolist() if data.startswith(ZIP_MAGIC) else []


def unpacked_size(data: bytes) -> int:
    return sum(member.file_size for member in _members(data)) or len(data)


def _format_of(data: bytes, limits: Limits) -> str:
    names = {member.filename.lower() for member in _members(data)}
    kind = "ods" if "content.xml" in names else "xlsb" if "xl/workbook.bin" in names else "xlsx"
    if kind != "xlsx" and unpacked_size(data) > limits.max_bytes:
        raise too_large(limits, "the workbook, once unpacked,")
    return "xls" if data.startswith(OLE_MAGIC) else kind


def _run_calamine(data: bytes, limits: Limits) -> Any:
    # -P keeps the script's folder, which has a json.py, off the path.
    command = [sys.executable, "-P", str(_SCRIPT), str(_INTERPRETER_BYTES + 4 * limits.max_bytes)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_MAX_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise refusal("the workbook takes too long to read; save it as xlsx or CSV") from None
    if done.stderr.strip() == b"password":
        raise refusal("the workbook has a password; save it without one")
    if len(done.stdout) > limits.max_bytes or b"memory" in done.stderr.lower():
        raise too_large(limits, "the workbook, once unpacked,")
    if done.returncode:
        raise refusal("the workbook is damaged or cut short, or has a password; open it and save it as xlsx")
    return json.loads(done.stdout)


def _sheet(name: str, hidden: bool, rows: list[Any], merges: list[Any] | None, *, prefix: str) -> Sheet:
    sheet, text = Sheet(name=name, prefix=prefix, hidden=hidden), cache(clean_text)
    for number, values in rows:
        cells = [text(value) if type(value) is str else _cell(value) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            sheet.rows.append(cells)
            sheet.numbers.append(number)
    sheet.merges = [Merge(left, top + 1, bottom + 1, right) for (top, left), (bottom, right) in merges or ()]
    return sheet


def _cell(value: bool | float | list[str]) -> str:
    if isinstance(value, list):
        return date_cell(value[0])
    return str(value).upper() if isinstance(value, bool) else Number(decimal_text(float(value)))
