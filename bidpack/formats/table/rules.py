"""Rules, a row each: under the keys of the JSON form, or as a phrase such as `Max winners` and a number."""

from decimal import Decimal
from typing import Any

from bidpack.formats.context import Context
from bidpack.formats.source import refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import is_amount
from bidpack.formats.table.answers import take_asked_columns
from bidpack.formats.table.formatting import check_formatting
from bidpack.formats.table.header import MAX_TITLE_ROWS, find_header, names_in
from bidpack.formats.table.sheet import Sheet
from bidpack.formats.table.table import Heading, Table
from bidpack.formats.table.values import Values, is_percentage, names_in_cell, percent_in, values_of
from bidpack.model.builder import AuctionBuilder
from bidpack.model.errors import quoted
from bidpack.model.money import format_amount

_COLUMNS = {
    "name": words.names("rule, name, rule name, constraint, regel, regle, regla, regola"),
    "limit": words.names("limit, type, measure, rule type, on, what"),
    "min": words.names("min, at least"),
    "max": words.names("max, at most"),
    "value": words.names("value, amount, wert, valeur, valor"),
    "of": words.names("of, criterion"),
    "per": words.names("per, each, for each"),
    "bidders": tuple(name for name in words.BIDDER if name != "name"),
    "bidder_tag": tuple(f"{name} tag" for name in words.BIDDER),
    "items": words.ANY_ITEMS,
    "item_tag": tuple(f"{name} tag" for name in words.SINGLE_ITEM),
}
_PART_OF = {name: part for part, names in _COLUMNS.items() for name in names}
_ENDS = {"max": "max", "maximum": "max", "most": "max", "min": "min", "minimum": "min", "least": "min"}
_MEASURES = {
    **dict.fromkeys(("winners", "bidders", *(f"{name}s" for name in words.SUPPLIER)), "winners"),
    **dict.fromkeys(("units", "volume", "quantity", *words.COUNTED), "units"),
    **dict.fromkeys(("spend", "value", "cost", "budget"), "spend"),
}
_FILLER = frozenset(words.names("at, of, the, no, number, share, total, winning, awarded, percent, and, for"))
_EXAMPLE = (
    "a rule needs a limit ('winners', 'units' or 'spend') and a min or a max, or words such as 'Max "
    "winners' and a value"
)


def holds_rules(sheet: Sheet) -> bool:
    """By its header, or by a row that is plainly a rule. A page of conditions in prose is neither."""
    for row in sheet.rows[:MAX_TITLE_ROWS]:
        parts = _parts_in(row)
        if (
            "limit" in parts
            and not parts.isdisjoint(("min", "max"))
            and names_in(row).isdisjoint(words.PRICE + words.PRICE_OR_ID)
        ):
            return True
        if (
            len(row) > 1
            and {"limit", "end"} <= _phrase(row[0]).keys()
            and (is_amount(row[1]) or is_percentage(row[1]))
        ):
            return True
    return False


def _parts_in(row: list[str]) -> set[str]:
    return {_PART_OF[name] for name in names_in(row) if name in _PART_OF}


def _phrase(text: str) -> dict[str, Any]:
    """What words such as `Max volume per carrier` say. Nothing, unless every word is understood."""
    meaning: dict[str, Any] = {}
    for word in words.words_in(text):
        if word in ("per", "each"):
            meaning.setdefault("per", [])
        elif "per" in meaning and word in (*words.BIDDER, "winner", *words.SINGLE_ITEM):
            meaning["per"].append("item" if word in words.SINGLE_ITEM else "bidder")
        elif word in _ENDS or word in _MEASURES:
            key, value = ("end", _ENDS[word]) if word in _ENDS else ("limit", _MEASURES[word])
            if meaning.setdefault(key, value) != value:
                return {}
        elif word not in _FILLER:
            return {}
    return meaning


def read_rules(sheet: Sheet, context: Context) -> AuctionBuilder:
    table = _find_table(sheet, context)
    check_formatting(
        table, range(len(table.rows)), set(range(len(table.columns))) - set(table.parts.values())
    )
    values = {part: values_of(table, part, is_money=True) for part in ("min", "max", "value")}
    known = {part: table.cells(part) for part in _COLUMNS}
    for row in range(len(table.rows)):
        cells = {part: column[row] for part, column in known.items() if column[row]}
        entry = _phrase(cells.get("limit") or cells.get("name", ""))
        if "of" in cells and cells.get("limit", "").casefold() in ("total", "average"):
            entry = {"limit": cells["limit"].casefold(), "of": str(cells["of"])}
        end, text = entry.pop("end", None), cells.get("limit") or cells.get("name", "")
        if "limit" not in entry or ("value" in cells) != (end is not None and end not in cells):
            table.fault(
                row,
                "limit" if "limit" in cells else "name",
                f"{table.describe(row)} is not understood; {_EXAMPLE}",
            )
            continue
        for part in cells.keys() & values.keys():
            entry[end if part == "value" else part] = _threshold(
                table, row, part, values[part], entry["limit"], text
            )
        if "per" in cells:
            entry["per"] = _phrase(f"per {cells['per']}".replace("both", "bidder item")).get("per") or str(
                cells["per"]
            )
        entry |= {part: str(cells[part]) for part in ("name", "bidder_tag", "item_tag") if part in cells}
        for part in ("bidders", "items"):
            if cells.get(part, "all").casefold() not in ("all", "*"):
                entry[part] = (
                    [name.strip() for name in cells[part].split(";")]
                    if ";" in cells[part]
                    else names_in_cell(cells[part])
                )
        table.builder.add_rule(row, entry)
    context.note(f"Rules were read from {sheet.describe()}: {len(table.rows)}.")
    return table.builder


def _find_table(sheet: Sheet, context: Context) -> Table:
    position = find_header(sheet, lambda row: len(parts) if len(parts := _parts_in(row)) > 1 else 0)
    if position is None:
        if not holds_rules(sheet):
            raise refusal(f"rules need a header; {_EXAMPLE}", sheet.locate(1))
        table = Table(sheet, Heading(), context)
        table.parts |= {"name": 0, "value": 1}
        return table
    table = Table(sheet, Heading.at(sheet, position), context)
    take_asked_columns(table, (), ())
    for column in table.free:
        part = _PART_OF.get(table.names[column])
        if part == "limit" and all(
            not cell or is_amount(cell) or is_percentage(cell) for cell in table.columns[column]
        ):
            part = "value"
        if part and part not in table.parts:
            table.parts[part] = column
        elif any(table.columns[column]) and table.names[column] not in words.REMARK:
            message = (
                f"column {quoted(table.label(column))} is not one that a sheet of rules can have; rename the "
                "column, or name it in the option `ignore_columns`"
            )
            raise refusal(message, table.locate_header(column))
    return table


def _threshold(
    table: Table, row: int, part: str, values: Values, limit: str, text: str
) -> str | Decimal | None:
    if (
        is_percentage(table.cells(part)[row])
        or "%" in text + table.header(part)
        or "percent" in text.casefold()
    ):
        percent = percent_in(table, row, part)
        return None if percent is None else f"{format_amount(percent)}%"
    number = values(row)
    if number and limit in ("units", "spend") and (number < 1 or "share" in text.casefold()):
        table.fault(
            row, part, f"{number} can be a share or an amount; write a share as text, with its % sign"
        )
    return number
