"""A shortcut past the XML parser, for stretches of rows that hold only numbers and shared text."""

import re
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import compress, count
from operator import call, lt
from typing import NamedTuple

from bidpack.formats.table.sheet import column_letters

STAND_IN = "bidpack-stretch"
"""The attribute of the one row that the parser gets in place of a stretch."""

CellMaker = Callable[[str], str]
"""From what is stored to the cell. A KeyError leaves the stretch to the parser."""

_ROW_END = b"</row>"
_STAND_IN_ROW = f'</row><row {STAND_IN}="">'.encode()
_ROW_START = re.compile(r'</row><row r="([0-9]{1,7})"(?: (?!hidden="[1t])[a-zA-Z0-9:]++="[^"<&]*+")*+>')
_CELL = re.compile(r'<c r="([A-Z]{1,2}+)[0-9]++"([^<>]*+)>(?:<v>([-+.0-9Ee]++)</v></c>|(?<=/>))')
_ATTRIBUTES = re.compile(r'(?: s="([0-9]+)")?(?: t="([sn])")?( ?/)?')
_COLUMNS = {column_letters(column): column for column in range(26 * 27)}


class NotPlainError(Exception):
    """The stretch is left to the parser."""


class Stretch(NamedTuple):
    """Rows that follow each other in a sheet. An empty one has no cells."""

    rows: list[list[str]]
    numbers: list[int]
    characters: int


class PlainRows:
    """`cell_maker` takes a cell's style and kind. It may raise NotPlainError."""

    def __init__(self, cell_maker: Callable[[str | None, str | None], CellMaker]) -> None:
        @lru_cache(maxsize=1024)
        def maker_for(attributes: str) -> CellMaker:
            if not (match := _ATTRIBUTES.fullmatch(attributes)):
                raise NotPlainError
            style, kind, is_empty = match.groups()
            return _empty_cell if is_empty else cell_maker(style, kind)

        self._maker_for = maker_for
        self.stretches: deque[Stretch] = deque()

    def set_aside(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """A sheet's XML with a stand-in for each plain stretch, which is added to `stretches`."""
        rest = b""
        for chunk in chunks:
            xml = rest + chunk
            # Cut before a row's end, so that each row of a stretch is whole and begins alike.
            if (end := xml.rfind(_ROW_END, 1)) < 0:
                rest = b""
            else:
                xml, rest = xml[:end], xml[end:]
                with suppress(NotPlainError, KeyError):
                    self.stretches.append(self._read(xml))
                    xml = _STAND_IN_ROW
            yield xml
        yield rest

    def _read(self, xml: bytes) -> Stretch:
        if not (xml.startswith(_ROW_END) and xml.isascii()) or b"<f" in xml or b"<is>" in xml:
            raise NotPlainError
        *parts, after = _CELL.split(xml.decode())
        gaps, letters, attributes, stored = (parts[start::4] for start in range(4))
        starts, between = list(compress(count(), gaps)), "".join(gaps)
        pieces = _ROW_START.split(between)
        numbers = list(map(int, pieces[1::2]))
        if after or any(pieces[::2]) or len(numbers) != len(starts):
            raise NotPlainError
        if not all(map(lt, numbers, numbers[1:])):
            raise NotPlainError
        cells = list(map(call, map(self._maker_for, attributes), stored))
        rows = _rows(cells, list(map(_COLUMNS.__getitem__, letters)), starts)
        return Stretch(rows, numbers, sum(map(len, cells)))


def _empty_cell(stored: str | None) -> str:
    if stored:
        raise NotPlainError
    return ""


def _rows(cells: list[str], columns: list[int], starts: list[int]) -> list[list[str]]:
    """Each up to its last filled cell."""
    width = len(cells) // len(starts)
    has_no_gaps = all(cells) and columns == list(range(width)) * len(starts)
    if has_no_gaps and starts == list(range(0, len(cells), width)):
        return [cells[start : start + width] for start in starts]
    rows = []
    for start, end in zip(starts, [*starts[1:], len(cells)], strict=True):
        row, previous = [""] * (columns[end - 1] + 1), -1
        for at in range(start, end):
            if not previous < (previous := columns[at]) < len(row):
                raise NotPlainError
            row[previous] = cells[at]
        while row and not row[-1]:
            row.pop()
        rows.append(row)
    return rows
