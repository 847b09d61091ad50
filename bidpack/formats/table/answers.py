"""The roles that options give to rows and columns, and the choices that would give them."""

import re
from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from bidpack.formats.options import named_numbers
from bidpack.formats.source import refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.plan import RowRole
from bidpack.formats.table.roles import COLUMN_LABELS, COLUMN_OPTIONS, ROW_LABELS, SHARED_ROLES
from bidpack.formats.table.sheet import Sheet, column_letters
from bidpack.formats.table.table import Table
from bidpack.formats.table.vocabulary import name_key
from bidpack.model.errors import Choice, quoted, suggestion

_ROW_RANGE = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9}))?")
_MAX_KEY_LENGTH = 80


class _Entry(NamedTuple):
    text: str
    key: str
    role: str
    names_sheet: bool


def key_for(text: str) -> str:
    """A name without the marks that part an option's entries."""
    return " ".join(text.translate(words.RESERVED_MARKS).split())


def scope_of(sheet: Sheet) -> str:
    """What goes before a key to keep it to this sheet."""
    name = key_for(f"{sheet.file} {sheet.name or ''}")
    return f"{name}!" if name else ""


def entries(asked: str | None, option: str, sheet: Sheet) -> Iterator[_Entry]:
    """Those of `column_roles` or `row_roles` that are not for another sheet."""
    roles = COLUMN_LABELS if option == "column_roles" else ROW_LABELS
    scopes = {name_key(name) for name in (scope_of(sheet), sheet.file, sheet.name or "")}
    for text in filter(str.strip, (asked or "").split(",")):
        target, _, role = (part.strip() for part in text.rpartition("="))
        if not target or role not in roles:
            hint = suggestion(role, roles) if target else ""
            message = f"{quoted(text.strip())} must be a name, '=' and one of {', '.join(roles)}{hint}"
            raise refusal(message, option)
        scope, _, key = target.rpartition("!")
        if not scope or name_key(scope) in scopes:
            yield _Entry(text.strip(), name_key(key), role, bool(scope))


def take_asked_columns(table: Table, parts: Collection[str], roles: Container[str] | None = None) -> None:
    """Give columns the roles that options ask for. `roles` are all that a sheet without bids can have."""
    options, asked, holds_bids = table.context.options, table.asked, roles is None
    for column in _listed_columns(table, options.ignore_columns, "ignore_columns", holds_bids):
        asked[column] = "ignore"
    for part in parts:
        option = COLUMN_OPTIONS[part]
        for at, column in enumerate(_listed_columns(table, getattr(options, option), option, holds_bids)):
            if asked.get(column, "ignore") != "ignore":
                message = (
                    f"{quoted(table.label(column))} is named in two options, but a column can have only one "
                    "meaning; change one of them"
                )
                raise refusal(message, option)
            asked[column] = "price_part" if at and part == "price" else part
    answers = [_Entry(name, name_key(name), "criterion", False) for name in named_numbers(options.criteria)]
    for entry in (*answers, *entries(options.column_roles, "column_roles", table.sheet)):
        if roles is None or entry.role in roles or entry.role == "ignore":
            for column in _columns_for(table, entry.key, by_position=holds_bids or entry.names_sheet):
                asked.pop(column, None)
                asked[column] = entry.role
                table.context.used_answers.add(entry.text)
    for column, role in asked.items():
        if role in table.parts and role not in SHARED_ROLES and column not in table.owners:
            message = (
                f"both {quoted(table.label(table.parts[role]))} and {quoted(table.label(column))} were given "
                f"the role {role!r}, which only one column can have; give the other the role 'ignore'"
            )
            raise refusal(message, table.locate_header(column))
        table.give(column, "size" if role == "quantity" and table.names[column] in words.SIZE else role)


def _columns_for(table: Table, key: str, *, by_position: bool) -> list[int]:
    """By their header or, failing that, by number or letter."""
    columns = range(table.width)
    matches = [c for c in columns if key in (name_key(table.headers[c]), name_key(table.own_label(c)))]
    if matches or not by_position:
        return matches
    return [c for c in columns if key in (str(c + 1), f"@{c + 1}", column_letters(c).casefold())]


def _listed_columns(table: Table, asked: str | None, option: str, by_position: bool) -> Iterator[int]:
    """A name that is another sheet's is passed over."""
    if not asked:
        return
    elsewhere = table.context.headers
    is_one = words.folded(asked) in {*map(words.folded, table.headers), *elsewhere}
    for name in [asked] if is_one else filter(str.strip, asked.split(",")):
        may_be_position = by_position and not (len(name) > 2 and words.folded(name) in elsewhere)
        matches = _columns_for(table, name_key(name), by_position=may_be_position)
        if len(matches) > 1 and not table.owners.keys() >= set(matches):
            message = f"several columns are headed {quoted(name)}; give the option `{option}` a column number"
            raise refusal(message, table.locate_header())
        if not matches and may_be_position:
            message = f"there is no column {quoted(name)} for the option `{option}`"
            raise refusal(message + suggestion(name, table.headers), table.locate_header())
        yield from matches


def take_asked_rows(table: Table) -> None:
    options = table.context.options
    criteria = named_numbers(options.criteria) if table.grid == "bid_tab" else ()
    answers = [_Entry(name, name_key(name), "criterion", False) for name in criteria]
    for entry in (*answers, *entries(options.row_roles, "row_roles", table.sheet)):
        for row in _rows_for(table, entry.key):
            table.context.used_answers.add(entry.text)
            table.asked_rows.add(row)
            table.row_roles.pop(row, None)
            if entry.role != "line":
                reason = (
                    "it was left out" if entry.role == "ignore" else f"it is {ROW_LABELS[entry.role].lower()}"
                )
                table.row_roles[row] = RowRole(entry.role, reason, is_expected=True)


def _rows_for(table: Table, key: str) -> list[int]:
    """By their numbers, or by the text of any cell."""
    if match := _ROW_RANGE.fullmatch(key):
        first, last = int(match[1]), int(match[2] or match[1])
        return [row for row, number in enumerate(table.numbers) if first <= number <= last]
    as_key = cache(name_key)
    return [row for row, cells in enumerate(table.rows) if key in map(as_key, cells)]


def criterion_name(table: Table, column: int) -> str:
    """As the option or the open auction spells it, since rules may name it."""
    header, known = table.headers[column], table.context.open_terms
    names = (
        [own.name for own in known.criteria] if known else list(named_numbers(table.context.options.criteria))
    )
    return next((name for name in names if name_key(name) == name_key(header)), str(header))


def column_keys(table: Table, columns: Sequence[int]) -> list[str]:
    """By header where that names just these, so that the answer also fits the next such file."""
    labels = list(dict.fromkeys(key_for(table.own_label(column)) for column in columns))
    named = {c for label in labels for c in _columns_for(table, name_key(label), by_position=False)}
    if named == set(columns) and all(0 < len(label) < _MAX_KEY_LENGTH for label in labels):
        return labels
    return [f"{scope_of(table.sheet)}@{column + 1}" for column in columns]


def row_keys(table: Table, rows: Sequence[int], labels: Iterable[str] = ()) -> list[str]:
    keys = list(dict.fromkeys(map(key_for, labels or map(table.row_label, rows))))
    are_fit = len(keys) < 20 and all(
        any(map(str.isalpha, key)) and len(key) < _MAX_KEY_LENGTH for key in keys
    )
    if are_fit and {row for key in keys for row in _rows_for(table, name_key(key))} == set(rows):
        return keys
    return [f"{scope_of(table.sheet)}{table.numbers[row]}" for row in rows]


def with_role(keys: Iterable[str], role: str) -> str:
    return ",".join(f"{key}={role}" for key in keys)


def column_choices(table: Table, columns: Sequence[int], roles: Iterable[str]) -> list[Choice]:
    keys = column_keys(table, columns)
    return [Choice(COLUMN_LABELS[role], {"column_roles": with_role(keys, role)}) for role in roles]


def row_choices(keys: Sequence[str], roles: Iterable[str]) -> list[Choice]:
    return [Choice(ROW_LABELS[role], {"row_roles": with_role(keys, role)}) for role in roles]


def roles_choice(label: str, table: Table, roles: Mapping[int, str]) -> Choice:
    """One answer that gives several columns their roles."""
    given = (with_role(column_keys(table, [column]), role) for column, role in roles.items())
    return Choice(label, {"column_roles": ",".join(given)})


def rival_choices(table: Table, columns: Iterable[int], role: str) -> list[Choice]:
    """Each of these columns in the role."""
    return [roles_choice(f"Column {quoted(table.label(c))}", table, {c: role}) for c in columns]
