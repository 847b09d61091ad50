"""Splitting a cell such as `{A, B}` into its items, when names may hold spaces and commas too."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence, Set
from enum import Enum, auto
from functools import cache
from itertools import chain, filterfalse, islice, repeat
from typing import NamedTuple

from bidpack.formats.context import Context
from bidpack.formats.source import either, question
from bidpack.formats.table.detect.shorthand import may_be_shorthand, numbered_lists
from bidpack.formats.table.sheet import Unusable
from bidpack.model.errors import quoted
from bidpack.model.names import BLANKS

# The first of the firm separators that a column has parts its items. Any other needs evidence.
_FIRM = (";", "|", ",", "\n", "+")
_DOUBTFUL = ("\t", " and ", "&", "/", " ", "-")
_PLACEHOLDERS = {"-", "--", "\u2013", "—", "n/a", "N/A", "#N/A", "#REF!", "#VALUE!", "#NAME?"}
_CLOSERS = {"{": "}", "[": "]", "(": ")"}
_CODE_SHAPES = [re.compile(shape) for shape in (r"[0-9]+", r"[^\W\d_]", r"[^\W\d_]+[-_]?[0-9]+")]
_SUFFIX = re.compile(r"[A-Z]{2}|(?:19|20)[0-9]{2}|[0-9.]+ ?[a-z]+|(?:Inc|Ltd|Co)\.?|LLC|GmbH")
_THOUSANDS = re.compile(r"[0-9]{3} ?[^\W\d]")
_SAMPLE_NAMES = 5000


class _Verdict(Enum):
    KEEP = auto()
    WARN = auto()
    REFUSE = auto()
    SPLIT = auto()


class Expectation(NamedTuple):
    """What is known of a column's cells before they are split."""

    lists: bool
    """Whether a cell may be meant to hold several items."""
    is_plural: bool
    """Whether the header says that it does."""
    lots: Set[str]
    """Names that a list of lots has, and that are therefore whole."""


def split_bundles(
    cells: Sequence[str], locate: Callable[[int], str], context: Context, expected: Expectation
) -> list[Sequence[str]]:
    """The items in each cell."""
    asked = context.options.item_separator
    if asked == "none":
        return _one_each(list(map(str, cells)))
    distinct = set(cells)
    bare = list(map(str, cells))
    rewritten = {
        cell: _without_brackets(cell)
        for cell in distinct
        if cell[:1] in _CLOSERS and cell not in expected.lots
    }
    rewritten |= dict.fromkeys(distinct & _PLACEHOLDERS, "")
    if rewritten:
        bare = list(map(rewritten.get, bare, bare))
    names = {rewritten.get(cell, cell) for cell in distinct if not isinstance(cell, Unusable)} - {""}
    whole: dict[str, Sequence[str]] = {name: (name,) for name in names & expected.lots}
    if not asked and context.options.shorthand is not False:
        whole |= numbered_lists(names - whole.keys(), names | expected.lots)
    separators = [asked] if asked else _find_separators(names, whole, bare, locate, context, expected)
    context.reading.item_separator = "".join(separators) or None
    if separators:
        bundles = _split_each(bare, separators)
    elif rewritten:
        # `(north)` alone keeps its brackets; `{north}` is a set of one.
        bundles = _one_each(
            [str(cell) if cell[:1] == "(" else name for name, cell in zip(bare, cells, strict=True)]
        )
    else:
        bundles = _one_each(bare)
    if any(separators or len(bundle) > 1 for bundle in whole.values()):
        bundles = list(map(whole.get, bare, bundles))
    if rewritten:
        for row, cell in enumerate(cells):
            if cell in rewritten and ("'" in cell or '"' in cell):
                bundles[row] = list(map(_without_quotes, bundles[row]))
    return bundles


def _one_each(names: list[str]) -> list[Sequence[str]]:
    bundles: dict[str, Sequence[str]] = {name: (name,) for name in set(names) if name}
    return list(map(bundles.get, names, repeat(())))


def _split_each(cells: list[str], separators: list[str]) -> list[Sequence[str]]:
    """Each distinct piece is trimmed once, and becomes one shared string."""
    first, *others = separators
    for separator in others:
        cells = [cell.replace(separator, first) for cell in cells]
    trim = cache(lambda piece: piece.strip(BLANKS))
    return [tuple(filter(None, map(trim, cell.split(first)))) for cell in cells]


def _without_brackets(cell: str) -> str:
    closer, inside = _CLOSERS[cell[0]], cell[1:-1]
    return inside.strip(BLANKS) if cell.endswith(closer) and closer not in inside else str(cell)


def _without_quotes(name: str) -> str:
    return name[1:-1] if len(name) > 1 and name[0] == name[-1] and name[0] in "'\"" else name


def _split(name: str, separator: str) -> list[str]:
    return [item for part in name.split(separator) if (item := part.strip(BLANKS))]


def _find_separators(
    names: set[str],
    whole: Mapping[str, Sequence[str]],
    cells: Sequence[str],
    locate: Callable[[int], str],
    context: Context,
    expected: Expectation,
) -> list[str]:
    separators: list[str] = []
    settled = {*expected.lots, *chain.from_iterable(whole.values())}
    names = names - whole.keys()
    for separator in filter("\0".join(names).__contains__, _FIRM + _DOUBTFUL):
        joined = {name for name in names if separator in name} - settled
        if separator in _DOUBTFUL:
            joined = set(filterfalse(may_be_shorthand, joined))
        if not joined or (separator == "+" and not any(len(_split(name, "+")) > 1 for name in joined)):
            continue
        is_first, others = not separators, (names - joined) | settled
        if is_first and separator == "," and _has_comma_in_name(joined, others):
            verdict = _Verdict.REFUSE if expected.is_plural or _has_alone(joined, others) else _Verdict.WARN
        elif is_first and expected.lists and separator in _FIRM:
            verdict = _Verdict.SPLIT
        else:
            verdict = _judge(separator, joined, others, is_first)
        if verdict is _Verdict.SPLIT:
            separators.append(separator)
            pieces = {piece for name in joined for piece in name.split(separator)}
            names = (names - joined).union(piece.strip(BLANKS) for piece in pieces) - {""}
        elif verdict is not _Verdict.KEEP:
            example = min(joined, key=lambda name: (names.isdisjoint(_split(name, separator)), name))
            location = locate(next(row for row, cell in enumerate(cells) if example in cell))
            _raise_doubt(verdict, example, separator, separators, location, context)
    return separators


def _has_alone(joined: set[str], others: set[str]) -> bool:
    return any(not others.isdisjoint(_split(name, ",")) for name in joined)


def _has_comma_in_name(joined: set[str], others: set[str]) -> bool:
    """In `Tractor, red` the last part is written unlike the first, and is nowhere an item itself."""
    lists = [parts for name in islice(joined, _SAMPLE_NAMES) if len(parts := _split(name, ",")) > 1]
    if not lists or any(
        all(shape.fullmatch(part) for parts in lists for part in parts) for shape in _CODE_SHAPES
    ):
        return False
    items = others.union(parts[0] for parts in lists)
    tails = Counter(parts[-1] for parts in lists)
    is_never_item = items.isdisjoint(tails)
    for first, *_, last in lists:
        if first.count("(") > first.count(")") or (
            first[-1].isdigit() and _THOUSANDS.match(last) and is_never_item
        ):
            return True
        is_unlike = (
            first[0].isupper() and not first.isupper() and (last[0].islower() or _SUFFIX.fullmatch(last))
        )
        if last not in items and is_unlike and (is_never_item or tails[last] > 1):
            return True
    are_pairs = all(len(parts) == 2 for parts in lists)
    return are_pairs and is_never_item and len(tails) < len(lists) > 2 and not _has_alone(joined, others)


def _judge(separator: str, joined: set[str], others: set[str], is_first: bool) -> _Verdict:
    """Names that also stand alone, or that all look like codes, show that a separator is one."""
    lists = [_split(name, separator) for name in joined]
    parts = {part for names in lists for part in names}
    alone = parts & others
    is_shared = bool(alone) or len(parts) < sum(map(len, lists))
    are_codes = any(all(map(shape.fullmatch, parts)) for shape in _CODE_SHAPES)
    if separator in _FIRM:
        if (is_first and (are_codes or separator in ";|")) or (alone and (are_codes or alone == parts)):
            return _Verdict.SPLIT
        if separator == "+" and is_shared:
            return _Verdict.REFUSE
        return _Verdict.REFUSE if alone else _Verdict.WARN if is_first or is_shared else _Verdict.KEEP
    if are_codes and separator != "-" and (alone if separator == "/" else is_shared):
        return _Verdict.SPLIT
    if separator in (" and ", "&") and alone:
        return _Verdict.SPLIT if alone == parts else _Verdict.REFUSE
    if is_first and len(alone) > 1 and 3 * len(alone) >= len(parts):
        return _Verdict.REFUSE
    if are_codes and alone:
        return _Verdict.REFUSE
    changes_place = not {names[0] for names in lists if names}.isdisjoint(n for ns in lists for n in ns[1:])
    is_suspect = is_first and (alone or (separator != "-" and (are_codes or changes_place)))
    return _Verdict.WARN if is_suspect or len(alone) > 1 else _Verdict.KEEP


def _raise_doubt(
    verdict: _Verdict, name: str, separator: str, in_use: list[str], location: str, context: Context
) -> None:
    whole = repr(in_use[0]) if in_use else "'none'"
    several = "list them one by one" if separator == "-" or in_use else f"set it to {separator!r}"
    advice = f"set the option `item_separator` to {whole} if it is one item, or {several} if it is several"
    if verdict is _Verdict.REFUSE:
        labels = {in_use[0] if in_use else "none": "It is one item"}
        if separator != "-" and not in_use:
            labels[separator] = "It is several items"
        message = f"{quoted(name)} can be one item or several; {advice}"
        raise question(message, location, either("item_separator", labels))
    context.warn("item_separator", f"{quoted(name)} at {location} was read as one item; {advice}.")
