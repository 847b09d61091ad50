"""From a workbook to sheets of cells."""

import re
from datetime import datetime
from functools import cache
from xml.etree.ElementTree import Element

from bidpack.formats.source import check_count, too_large
from bidpack.formats.table.sheet import BYTES_A_CELL, Merge, Sheet, unusable
from bidpack.formats.xlsx.package import Package, damage_reported
from bidpack.formats.xlsx.runs import RichText, Run, rich_text, shown_text
from bidpack.formats.xlsx.styles import Style, date_cell, number_cell, read_styles
from bidpack.model.errors import quoted
from bidpack.model.limits import Limits
from bidpack.model.names import clean_text

_DIGITS = "0123456789"
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_RANGE = re.compile(r"([A-Z]{1,3})([0-9]{1,7}):([A-Z]{1,3})([0-9]{1,7})")
_MAX_SHEETS = 1000
_TRUE = ("1", "true")
_NOT_CALCULATED = "is a formula with no saved value; open the workbook in a spreadsheet program and save it"


def read_workbook(data: bytes, limits: Limits, prefix: str = "") -> list[Sheet]:
    with damage_reported():
        return _Workbook(Package(data, limits), limits).sheets(prefix)


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("not a column")
    return (_column(letters[:-1]) + 1) * 26 + _column(letters[-1]) if letters[1:] else ord(letters) - ord("A")


def _clean(text: str) -> str:
    if "_x" in text:
        text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return clean_text(text)


class _Workbook:
    def __init__(self, package: Package, limits: Limits) -> None:
        path = package.workbook_path()
        self._package, self._limits, self._size = package, limits, 0
        self._root, self._relations = package.tree(path), package.relations(path)
        namespace = self._root.tag.removesuffix("workbook")
        self._v, self._f, self._t, self._r, self._is = (namespace + tag for tag in ("v", "f", "t", "r", "is"))
        paths = dict(self._relations.values())
        self._styles = read_styles(package.tree(paths["styles"])) if "styles" in paths else {}
        self._strings: list[str] = []
        if "sharedStrings" in paths:
            for _, entries in package.stream(paths["sharedStrings"], None):
                self._strings += self._texts(entries)
        self._epoch = (
            datetime(1904, 1, 1) if self._is_set("workbookPr", "date1904") else datetime(1899, 12, 30)
        )
        # Libraries that cannot calculate save 0 for every formula, and ask for a calculation on loading.
        self._is_uncalculated = self._is_set("calcPr", "fullCalcOnLoad")

    def _is_set(self, tag: str, attribute: str) -> bool:
        return any(entry.get(attribute) in _TRUE for entry in self._root.iterfind(f"{{*}}{tag}"))

    def sheets(self, prefix: str) -> list[Sheet]:
        sheets, entries = [], self._root.findall("{*}sheets/{*}sheet")
        check_count(len(entries), _MAX_SHEETS, "sheets")
        for entry in entries:
            ids = {key.rpartition("}")[2]: value for key, value in entry.items()}
            kind, path = self._relations[ids["id"]]
            if kind == "worksheet":
                hidden = entry.get("state", "visible") != "visible"
                sheets.append(
                    self._fill(Sheet(name=entry.attrib["name"], prefix=prefix, hidden=hidden), path)
                )
        return sheets

    def _fill(self, sheet: Sheet, path: str) -> Sheet:
        number = 0
        for root, rows in self._package.stream(path, "sheetData"):  # noqa: B007
            for row in rows:
                above, number = number, int(row.get("r") or number + 1)
                if number <= above:
                    raise ValueError("rows out of order")
                if cells := self._cells(row, number, sheet):
                    self._count(cells)
                    sheet.rows.append(cells)
                    sheet.numbers.append(number)
                    if row.get("hidden") in _TRUE:
                        sheet.hidden_rows.append(number)
        for entry in root.iterfind("{*}mergeCells/{*}mergeCell"):
            if match := _RANGE.fullmatch(entry.get("ref", "")):
                sheet.merges.append(Merge(_column(match[1]), int(match[2]), int(match[4]), _column(match[3])))
        return sheet

    def _cells(self, row: Element, number: int, sheet: Sheet) -> list[str]:
        cells: list[str] = []
        column, styles, strings, value_tag = -1, self._styles, self._strings, self._v
        # This runs for every cell, so the two usual kinds take no detour.
        for element in row[:]:
            attributes = element.attrib
            reference, kind = attributes.get("r"), attributes.get("t", "n")
            column = _column(reference.rstrip(_DIGITS)) if reference else column + 1
            if not len(element):
                continue
            style, first = styles.get(attributes.get("s")) if styles else None, element[0]
            if kind == "s" and (stored := first.text) and first.tag == value_tag:
                cell = strings[int(stored)]
            elif kind == "n" and (stored := first.text) and first.tag == value_tag:
                cell = number_cell(stored, style, self._epoch)
            else:
                cell = self._value(element, style)
            if not cell:
                continue
            if column != len(cells):
                if column < len(cells):
                    raise ValueError("cells out of order")
                cells += [""] * (column - len(cells))
            if type(cell) is RichText:
                cell = shown_text(cell, bool(style and style.struck), sheet, number, column)
            elif style and style.struck:
                sheet.struck_cells.append((number, column))
            cells.append(cell)
        return cells

    def _count(self, cells: list[str]) -> None:
        """Gaps and shared strings cost nothing in the file, however much memory they take."""
        self._size += len(cells) * BYTES_A_CELL + sum(map(len, cells))
        if self._size > self._limits.max_bytes:
            raise too_large(self._limits, "the workbook, once unpacked,")

    def _value(self, element: Element, style: Style | None) -> str:
        kind, stored = element.get("t"), element.findtext(self._v)
        if kind == "inlineStr":
            return next(iter(self._texts(element.findall(self._is))), "")
        if element[0].tag == self._f and self._lacks_value(kind, stored):
            return unusable(f"={element[0].text or ''}", _NOT_CALCULATED)
        if not stored:
            return ""
        if kind is None or kind == "n":
            return number_cell(stored, style, self._epoch)
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "e":
            return unusable(stored, f"holds the error {quoted(stored)}")
        if kind == "b":
            return "TRUE" if stored in _TRUE else "FALSE"
        return date_cell(stored) if kind == "d" else _clean(stored)

    def _lacks_value(self, kind: str | None, stored: str | None) -> bool:
        return stored is None or (not stored and kind != "str") or (stored == "0" and self._is_uncalculated)

    def _texts(self, entries: list[Element]) -> list[str]:
        """Each is plain or in formatted runs; a phonetic guide is no part of it."""
        texts = [entry.findtext(self._t) or "" for entry in entries]
        together = "".join(texts)
        is_plain = together.isascii() and "_x" not in together and "\r" not in together
        cleaned = map(str.strip if is_plain else _clean, texts)
        if all(texts):
            return list(cleaned)
        return [text or self._rich_text(entry) for text, entry in zip(cleaned, entries, strict=True)]

    def _rich_text(self, entry: Element) -> str:
        return rich_text([Run.of(run, run.findtext(self._t, "")) for run in entry.findall(self._r)], _clean)
