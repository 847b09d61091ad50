"""Text that is formatted in parts: an old price struck through, or a raised footnote mark."""

import re
from collections.abc import Callable
from typing import NamedTuple, Self
from xml.etree.ElementTree import Element

from bidpack.formats.table.sheet import Sheet, unusable
from bidpack.model.errors import quoted

_FOOTNOTE = re.compile(r"[\[(]?(?:[0-9]{1,2}(?:, ?[0-9]{1,2})*|[a-z]|[*†‡§]+)[])]?")
_SQUARABLE = re.compile(r"(?<![a-z])(?:[kcm]?m|ft|yd)$", re.IGNORECASE)


class Run(NamedTuple):
    text: str
    is_struck: bool | None
    """None if the run has no font of its own, and takes the cell's."""
    is_raised: bool = False

    @classmethod
    def of(cls, element: Element, text: str) -> Self:
        if (font := element.find("{*}rPr")) is None:
            return cls(text, None)
        strike, alignment = font.find("{*}strike"), font.find("{*}vertAlign")
        is_struck = strike is not None and strike.get("val") not in ("0", "false")
        return cls(text, is_struck, alignment is not None and alignment.get("val") == "superscript")


class RichText(str):
    """All of the text. What it says depends on the font of the cell that it stands in."""

    runs: list[Run]
    clean: Callable[[str], str]


def rich_text(runs: list[Run], clean: Callable[[str], str]) -> RichText:
    text = RichText(clean("".join(run.text for run in runs)))
    text.runs, text.clean = runs, clean
    return text


def shown_text(text: RichText, is_cell_struck: bool, sheet: Sheet, number: int, column: int) -> str:
    """What a reader takes the cell to say. The sheet notes the row if anything is left out."""
    runs = [run for run in text.runs if not (is_cell_struck if run.is_struck is None else run.is_struck)]
    if not any(run.text.strip() for run in runs):
        sheet.struck_cells.append((number, column))
        return str(text)
    kept = ""
    for run in runs:
        mark = run.text.strip()
        if run.is_raised and kept[-1:].isdigit() and len(mark) == 2 and mark.isdigit():
            return unusable(
                text,
                f"has a raised {quoted(mark)}, which may be cents or a footnote; type it again without "
                "superscript",
            )
        is_power = mark in ("2", "3") and _SQUARABLE.search(kept)
        if is_power or not (run.is_raised and _FOOTNOTE.fullmatch(mark)):
            kept += run.text
    if (kept := text.clean(kept) or str(text)) != text:
        sheet.edited_rows.append(number)
    return kept
