"""CSV, TSV and their relatives, as a sheet."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import compress, count, islice
from typing import Any

from bidpack.formats.context import Context
from bidpack.formats.source import refusal
from bidpack.formats.table.header import MAX_TITLE_ROWS
from bidpack.formats.table.sheet import Sheet
from bidpack.model.names import BLANKS

_DELIMITERS = ",;\t|"
_DECLARED_DELIMITER = re.compile(r'"?sep=([^"\n])"?[,;\t ]*(?=\n)', re.IGNORECASE)
_SAMPLE_CHARACTERS = 2**20
# How exporters keep Excel from dropping leading zeros.
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def find_delimiter(text: str, score: Callable[[list[str]], int]) -> str | None:
    """The declared delimiter, or the one under which some early row scores best as a header."""
    if declared := _DECLARED_DELIMITER.match(text):
        return declared[1]
    sample = text[:_SAMPLE_CHARACTERS]
    _allow_long_cells(sample)
    best, best_score = None, (0, 0)
    for delimiter in filter(sample.__contains__, _DELIMITERS):
        rows = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
        for row in islice(filter(any, rows), MAX_TITLE_ROWS):
            if (points := score(row)) and (points, len(row)) > best_score:
                best, best_score = delimiter, (points, len(row))
    return best


def commonest_delimiter(text: str) -> str:
    """For a file with no header to go by. A comma is the likeliest to be something else."""
    lines = [line for line in text[:_SAMPLE_CHARACTERS].split("\n")[:MAX_TITLE_ROWS] if line.strip()]
    return max("\t;|,", key=lambda delimiter: sum(delimiter in line for line in lines))


def read_delimited(text: str, delimiter: str, context: Context, prefix: str = "") -> Sheet:
    if declared := _DECLARED_DELIMITER.match(text):
        text = text[declared.end() :]
    text = unicodedata.normalize("NFC", text)
    if '" ' in text and delimiter != " ":
        text = re.sub(rf'(?<!")" +(?=[{re.escape(delimiter)}\n]|\Z)', _closing_quote(), text)
    sheet = Sheet(delimiter=delimiter, prefix=prefix)
    _allow_long_cells(text)
    rows = _rows_of_one_line(text, delimiter)
    numbers: Iterable[int] = count(1)
    if rows is None:
        numbers, rows = _rows_with_lines(text, sheet, context)
    if isinstance(numbers, list) or _has_stray_blanks(text, delimiter):
        rows = [[cell.strip(BLANKS) for cell in row] for row in rows]
    if '="' in text:
        rows = [[_unwrap(cell) for cell in row] for row in rows]
    filled = list(map(any, rows))
    sheet.rows, sheet.numbers = list(compress(rows, filled)), list(compress(numbers, filled))
    _check_end(text, sheet, context)
    return sheet


def _reader(text: str, delimiter: str) -> Any:
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)


def _rows_of_one_line(text: str, delimiter: str) -> list[list[str]] | None:
    """The rows, in the usual case that each is one line and none has a fault."""
    if '"' not in text and delimiter + " " not in text:
        return [line.split(delimiter) for line in text.split("\n")]
    with suppress(csv.Error):
        rows = list(reader := _reader(text, delimiter))
        return rows if len(rows) == reader.line_num else None
    return None


def _rows_with_lines(text: str, sheet: Sheet, context: Context) -> tuple[list[int], list[list[str]]]:
    reader, lines, rows = _reader(text, sheet.delimiter or ","), [1], []
    try:
        for row in reader:
            if reader.line_num > lines[-1]:
                _check_line_breaks(row, sheet, lines[-1], context)
            rows.append(row)
            lines.append(reader.line_num + 1)
    except csv.Error:
        message = 'a quote (") opens a cell but does not close it; the file may be cut short'
        raise refusal(message, sheet.locate(lines[-1])) from None
    return lines, rows


def _has_stray_blanks(text: str, delimiter: str) -> bool:
    """Whether some cell may begin or end with a blank. Searching the text is quicker than trimming each."""
    text = f"\n{text}\n"
    blanks = (blank for blank in BLANKS if blank not in (delimiter, "\n") and blank in text)
    return any(
        blank + edge in text or edge + blank in text for blank in blanks for edge in (delimiter, "\n", '"')
    )


def _closing_quote() -> Callable[[re.Match[str]], str]:
    """Drops the stray spaces after a quote, if it closes a cell."""
    position = quotes = 0

    def replace(match: re.Match[str]) -> str:
        nonlocal position, quotes
        quotes += match.string.count('"', position, match.end())
        position = match.end()
        return match[0] if quotes % 2 else '"'

    return replace


def _allow_long_cells(text: str) -> None:
    # The limit is one for the whole process, so it is only ever raised.
    if csv.field_size_limit() < len(text):
        csv.field_size_limit(len(text))


def _unwrap(cell: str) -> str:
    return match[1] if (match := _TEXT_FORMULA.fullmatch(cell)) else cell


def _check_line_breaks(row: list[str], sheet: Sheet, line: int, context: Context) -> None:
    """Two stray quotes, such as ditto marks, swallow the rows between them."""
    delimiter = sheet.delimiter or ","
    for cell in row:
        if "\n" not in cell:
            continue
        if cell.startswith((delimiter, "\n")) and cell.count(delimiter) >= len(row) - 1 > 0:
            raise refusal(
                'a lone quote (") joins several rows into one cell; delete it, or if it is a ditto mark '
                "write out the value",
                sheet.locate(line),
            )
        if any(part.count(delimiter) >= len(row) - 1 > 0 for part in cell.split("\n")[1:]):
            message = (
                f"A quoted cell at {sheet.locate(line)} runs over lines that look like rows of their own. "
                "Check that its closing quote is not missing."
            )
            context.warn("multiline_cell", message)


def _check_end(text: str, sheet: Sheet, context: Context) -> None:
    if len(sheet.rows) > 2 and not text.endswith("\n"):
        *others, last = map(len, sheet.rows[-MAX_TITLE_ROWS:])
        if last < others[-1] == others[-2]:
            place = sheet.locate(sheet.numbers[-1])
            context.warn("cut_short", f"The last row, {place}, has too few cells. The file may be cut short.")
