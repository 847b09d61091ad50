"""Sections of a sheet: those that are optional, and lots whose names come again."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence

from bidpack.formats.source import either, question
from bidpack.formats.table.answers import row_keys, with_role
from bidpack.formats.table.detect import hints
from bidpack.formats.table.plan import Bundles, RowRole
from bidpack.formats.table.table import Table
from bidpack.model.errors import Choice, quoted
from bidpack.model.rule import in_a_list

_MAX_OFFERED = 6


def sections_of(table: Table, lines: Sequence[int]) -> dict[int, list[int]]:
    """The lines under each heading."""
    headings = {row for row, own in table.row_roles.items() if own.role in ("section", "optional")}
    ends = {row for row, own in table.row_roles.items() if own.role == "total"}
    sections: dict[int, list[int]] = defaultdict(list)
    outer: int | None = None
    inner: int | None = None
    for row in sorted({*headings, *ends, *lines}) if headings else ():
        if row in ends:
            outer = inner = None
        elif row not in headings:
            for heading in (outer, inner):
                if heading is not None:
                    sections[heading].append(row)
        elif row + 1 in headings:
            # A heading directly above another has parts, and lasts until a total or the next such.
            outer, inner = row, None
        else:
            outer, inner = None if _looks_optional(table, row) and row - 1 != outer else outer, row
    return sections


def _looks_optional(table: Table, heading: int) -> bool:
    return any(hints.has(hints.OPTIONAL, cell) for cell in table.rows[heading])


def leave_out_optional(table: Table, lines: list[int], *, is_purchase: bool) -> list[int]:
    """The lines that are awarded. Asks about any that look optional, unless all do."""
    sections = sections_of(table, lines)
    open_lines = set(lines) - table.asked_rows if sections else set()
    for heading, own in sections.items():
        if table.row_roles[heading].role == "optional":
            reason = f"it is in the section {quoted(table.row_label(heading))}, which is left out"
            table.row_roles |= dict.fromkeys(open_lines.intersection(own), RowRole("ignore", reason, True))
    lines = [row for row in lines if row not in table.row_roles] if sections else lines
    # Beside a section that is called the base, or outside the sheet's last total, any other may be an extra.
    base = {
        row
        for heading, own in sections.items()
        if hints.has(hints.BASE, table.row_label(heading))
        for row in own
    }
    totals = [row for row, own in table.row_roles.items() if own.role == "total" and lines and row > lines[0]]
    end = max(totals, default=len(table.rows)) if table.grid else len(table.rows)
    doubtful = {
        table.row_label(heading): [heading]
        for heading, own in sections.items()
        if heading not in table.asked_rows
        and len(own) < len(lines)
        and not set(own) <= table.row_roles.keys()
        if _looks_optional(table, heading) or heading > end or (base and base.isdisjoint(own))
    }
    if doubtful:
        doubtful = {name: [h for h in sections if table.row_label(h) == name] for name in doubtful}
        raise _question(table, doubtful, "optional", "section")
    decided = {row for heading in sections if heading in table.asked_rows for row in sections[heading]}
    if is_purchase:
        doubtful = _optional_lines(table, [r for r in lines if r not in decided] if decided else lines)
    for row in lines[bisect_right(lines, end) :] if is_purchase and not doubtful else ():
        if row not in decided and row not in table.asked_rows:
            doubtful.setdefault(table.row_label(row), []).append(row)
    if doubtful:
        raise _question(table, doubtful, "ignore", "line")
    return lines


def _optional_lines(table: Table, lines: list[int]) -> dict[str, list[int]]:
    """By the cell that says so: their own name, their description, or a column of sections."""
    doubtful = defaultdict(list)
    texts = [table.parts[role] for role in ("items", "description", "tags") if role in table.parts]
    for column in (*texts, *(c for c in table.free[:30] if table.grid)):
        cells = table.columns[column]
        joined = "\0".join(distinct := set(cells)).lower()
        if "alt" in joined or "option" in joined:
            marks = {cell for cell in distinct if hints.OPTIONAL_LINE.match(hints.spelt(cell))}
            rows = [row for row in lines if cells[row] in marks]
            for row in rows if len(rows) < len(lines) else ():
                if row not in table.asked_rows:
                    doubtful[str(cells[row])].append(row)
    return doubtful


def _question(table: Table, doubtful: dict[str, list[int]], out: str, taken: str) -> Exception:
    keys = {name: row_keys(table, rows, [name]) for name, rows in doubtful.items()}

    def awarding(label: str, names: Sequence[str]) -> Choice:
        given = (with_role(own, taken if name in names else out) for name, own in keys.items())
        return Choice(label, {"row_roles": ",".join(given)})

    them = "it" if len(keys) == 1 else "them all"
    choices = [awarding(f"Leave {them} out", []), awarding(f"Award {them} with the rest", list(keys))]
    if len(keys) > 1:
        choices += [
            awarding(f"Of these, award only {quoted(name)}", [name]) for name in list(keys)[:_MAX_OFFERED]
        ]
    message = (
        f"{in_a_list(list(map(quoted, keys)), _MAX_OFFERED)} may be optional, and so not part of the award; "
        f"name the role {out!r} in the option `row_roles` to leave a part out, or {taken!r} to award it"
    )
    return question(message, table.locate(next(iter(doubtful.values()))[0]), choices)


def section_names(table: Table, lines: Sequence[int]) -> dict[int, str]:
    """Of each line that is in a section, by a column or else by the outermost heading."""
    if "section" in table.parts:
        cells = table.cells("section")
        return {row: str(cells[row]) for row in lines if cells[row]}
    by_heading = sorted(sections_of(table, lines).items(), reverse=True)
    return {row: table.row_label(heading) for heading, own in by_heading for row in own}


def names_for_repeats(
    table: Table, lines: Sequence[int], bundles: Bundles, *, is_purchase: bool, has_totals: bool
) -> dict[int, str]:
    """A name of its own for each line that shares its name with another lot."""
    options, sections = table.context.options, section_names(table, lines)
    single = [row for row in lines if len(bundles[row]) == 1] if _may_repeat(table, bool(sections)) else []
    names = {row: bundles[row][0] for row in single}
    if "section" in table.parts:
        names = {row: f"{sections[row]}: {name}" if row in sections else name for row, name in names.items()}
    bidders, rows = table.cells("bidder"), defaultdict(list)
    for row, name in names.items():
        rows[bidders[row], name].append(row)
    repeats = [] if options.repeated_lots == "same" else [own for own in rows.values() if len(own) > 1]
    by_section = bool(sections) and all(len(set(map(sections.get, own))) == len(own) for own in repeats)
    # A total that adds up both lines shows that both are bought.
    is_sure = options.repeated_lots or has_totals or options.joins_lines
    if not (is_sure or (table.grid and by_section and len(repeats) < len(rows))):
        counts, ids = table.cells("quantity"), table.cells("id")
        has_packages = len(set(ids)) < len(lines)
        for first, second, *_ in repeats:
            differs = by_section or (is_purchase and counts[first] != counts[second])
            if table.grid or (differs and not (has_packages and ids[first] != ids[second])):
                raise _repeat_question(table, first, second, names[first])
        repeats = []
    repeated, seen = {names[own[0]] for own in repeats}, Counter[tuple[str, str]]()
    for row, name in names.items():
        if name in repeated:
            seen[bidders[row], name] += 1
            names[row] = (
                f"{sections[row]}: {name}"
                if by_section and row in sections
                else f"{name} #{seen[bidders[row], name]}"
            )
    return {row: name for row, name in names.items() if name != bundles[row][0]}


def _may_repeat(table: Table, has_sections: bool) -> bool:
    """Rates for different quantities, and bids that exclude each other, repeat a lot on purpose."""
    options = table.context.options
    if options.repeated_lots or options.joins_lines or "section" in table.parts:
        return True
    if not table.parts.keys().isdisjoint(("min_order", "capacity", "band", "xor_groups")):
        return False
    return bool(table.grid) or ("bidder" in table.parts and (has_sections or "quantity" in table.parts))


def _repeat_question(table: Table, first: int, second: int, name: str) -> Exception:
    message = (
        f"{quoted(name)} is priced at {table.locate(first)} too, so the two may be one lot or two; set the "
        "option `repeated_lots` to 'separate' or 'same'"
    )
    labels = {"separate": "Each is a lot of its own", "same": "They are two prices for one lot"}
    return question(message, table.locate(second, "items"), either("repeated_lots", labels))
