"""Names that stand for several items: `1-6`, `Lots 1 & 2`, `PQ`, `Whole Farm`.

Taken for one more item, such a name would conflict with no other, and its lots would be sold twice.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence, Set
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from bidpack.formats.table import vocabulary as words

_MAX_SPAN = 1000
_SHORT_SPAN = 20
_MAX_LENGTH = 200
_NOUNS = frozenset((*words.ANY_ITEMS, "unit", "units", "no", "nos"))
_TO = r"[-\u2013—]|\.\.\.?|\b(?:to|through|thru|bis|à|a|al|t/m|tot)\b"
_SERIAL = r"[0-9]{1,6}|(?<![^\W\d_])[A-Z]"
_RANGE = re.compile(rf"(\D*?)({_SERIAL}) ?({_TO}) ?(\D*?)({_SERIAL})")
_NUMBERED = re.compile(rf"(\D*?)({_SERIAL})")
_AND = r" ?(?:[,;+&]|\b(?:and|und|et|y|e|en)\b) ?"
_MEMBER = rf"(?:{_SERIAL})(?: ?(?:{_TO}) ?(?:{_SERIAL}))?"
_NUMBERED_LIST = re.compile(rf"([^\W\d_]{{2,}}\.? #?)((?:{_MEMBER})(?:(?:{_AND})+(?:{_MEMBER}))+)")
_ALL = frozenset(
    words.names(
        "all, everything, both, whole, entire, entirety, complete, full, alle, alles, beide, ganze, ganzer, "
        "ganzes, gesamte, gesamter, gesamtpaket, komplett, tous, tout, toutes, ensemble, totalite, todo, "
        "todos, todas, ambos, tutto, tutti, tutte, intero, geheel, hele"
    )
)
_WHOLE = _NOUNS.union(
    words.names(
        "the, of, as, a, one, above, together, combined, two, three, four, five, six, les, le, la, l, los, "
        "las, el, i, farm, ranch, estate, property, portfolio, site, sites, land, holding, building, "
        "network, project, contract, works, scope, collection, hof, betrieb, ferme, domaine, finca"
    )
)
_PERHAPS_ALL = frozenset(
    words.names(
        "the lot, lot, total, combination, combined, combo, package, bundle, together, farm, portfolio"
    )
)
_EXCEPT = re.compile(r"(.+?) (?:except|but|excluding|without|außer|sauf|excepto|tranne|behalve) (.+)", re.I)
_CODE = re.compile(r"[A-Z][a-z]*[0-9]*")


class Meaning(NamedTuple):
    """The items that a name may stand for."""

    items: tuple[str, ...]
    is_plain: bool


class _Range(NamedTuple):
    prefix: str
    serials: list[str]
    is_worded: bool


def may_be_shorthand(name: str) -> bool:
    """Whether the spaces and dashes in a name are better explained here than as separators."""
    return bool(_range_of(name) or (_EXCEPT.fullmatch(name) and _says_all(name)) or _is_everything(name))


def numbered_lists(cells: Set[str], names: Set[str]) -> dict[str, Sequence[str]]:
    """`Lots 1, 2 & 5` says its noun once. Split as it stands, it would have an item `Lots 1`."""
    matches = (
        _NUMBERED_LIST.fullmatch(cell) for cell in cells if len(cell) < _MAX_LENGTH and cell[0].isalpha()
    )
    lists = [match for match in matches if match and words.plain(match[1]) in _NOUNS]
    serials, bundles = _Serials(names if lists else ()), dict[str, Sequence[str]]()
    for match in lists:
        noun, members = match[1], list(filter(None, re.split(_AND, match[2])))
        # After a singular noun, the later numbers may be items of their own.
        has_own_items = noun + members[0] in names and not names.isdisjoint(members[1:])
        is_shared = words.plain(noun) != _stem(noun) or (
            not has_own_items and all(serials.find(noun, member) for member in members)
        )
        is_of_one_kind = len({serial.isdigit() for serial in re.findall(_SERIAL, match[2])}) == 1
        if is_shared and is_of_one_kind and len(set(map(_unpadded, members))) == len(members):
            bundles[match[0]] = tuple(serials.name(noun, member) for member in members)
    return bundles


class _Serials:
    """The items that have a number or a letter, such as `Lot 7`, `L7` and `7`."""

    def __init__(self, names: Collection[str]) -> None:
        matches = filter(None, map(_NUMBERED.fullmatch, sorted(names)))
        self._names: dict[tuple[str, str], str] = {}
        for match in matches:
            self._names[_stem(match[1]), match[2]] = match[0]
            self._names.setdefault((_stem(match[1]), _unpadded(match[2])), match[0])
        self._prefixes = {
            _stem(match[1]): match[1] for match in map(_NUMBERED.fullmatch, self._names.values()) if match
        }

    def _spelling(self, prefix: str) -> str:
        """How other cells write these items: `Lots 1-3` goes with `2`, and `1-3` with `Lot 2`."""
        stem = _stem(prefix)
        if stem in self._prefixes:
            return stem
        nouns = (
            [other for other in self._prefixes if other in _NOUNS or not other]
            if stem in _NOUNS or not stem
            else []
        )
        return nouns[0] if len(nouns) == 1 else stem

    def find(self, prefix: str, serial: str) -> str | None:
        stem = self._spelling(prefix)
        return self._names.get((stem, serial)) or self._names.get((stem, _unpadded(serial)))

    def name(self, prefix: str, serial: str) -> str:
        stem = self._spelling(prefix)
        singular = re.sub(r"(?i)s(?=\W*$)", "", prefix) if stem in _NOUNS else prefix
        return self.find(prefix, serial) or self._prefixes.setdefault(stem, singular) + serial


@lru_cache(maxsize=1024)
def _stem(prefix: str) -> str:
    stem = words.plain(prefix.replace("#", ""))
    stem = {"lose": "los", "lotti": "lotto"}.get(stem, stem)
    return stem[:-1] if stem.endswith("s") and stem[:-1] in _NOUNS else stem


def _unpadded(serial: str) -> str:
    return serial.lstrip("0")


def _range_of(name: str) -> _Range | None:
    match = len(name) < _MAX_LENGTH and _RANGE.fullmatch(name)
    if not match or _stem(match[4]) not in ("", _stem(match[1])) or match[2].isdigit() != match[5].isdigit():
        return None
    low, high = (int(end) if end.isdigit() else ord(end) for end in (match[2], match[5]))
    if not 0 < high - low < _MAX_SPAN:
        return None
    serials = [str(n).zfill(len(match[2])) if match[2].isdigit() else chr(n) for n in range(low, high + 1)]
    return _Range(match[1], serials, match[3] not in "-\u2013—")


def _says_all(name: str) -> bool:
    name_words = [word for word in words.words_in(name) if word != "the"]
    return bool(name_words) and name_words[0] in _ALL


def _is_everything(name: str) -> bool:
    name_words = set(words.words_in(name))
    if name == "*" or name_words == {"en", "bloc"}:
        return True
    is_lettered = not name_words.isdisjoint(("one", "a", "i", "l")) and "as" not in name_words
    return not name_words.isdisjoint(_ALL) and name_words <= _ALL | _WHOLE and not is_lettered


def find_shorthand(
    names: Sequence[str], lots: Set[str], header: str, is_dearest: Callable[[str], bool]
) -> dict[str, Meaning]:
    """`names` are all that the bids use, under a column named `header`. Those in `lots` are single items."""
    free = [name for name in names if name not in lots]
    known = list(dict.fromkeys(chain(names, sorted(lots))))
    meanings = dict(_ranges(free, known, header)) | dict(_joined(free, known, header))
    totals = [name for name in free if name[0].isalpha() or name == "*"]
    totals = [
        name for name in totals if _says_all(name) or _is_everything(name) or name.casefold() in _PERHAPS_ALL
    ]
    expanded = (meanings[name].items if name in meanings else (name,) for name in known)
    items = list(dict.fromkeys(chain.from_iterable(expanded)))
    plain = {name for name in totals if _is_everything(name) or _EXCEPT.fullmatch(name)}
    for name in totals:
        others = tuple(item for item in items if item != name and item not in plain)
        if match := _EXCEPT.fullmatch(name):
            left_out = [part.strip() for part in re.split(_AND, match[2])]
            is_plain = _is_everything(match[1]) and set(left_out) <= set(others)
            meanings[name] = Meaning(tuple(item for item in others if item not in left_out), is_plain)
        elif name in plain and (others or len(plain) > 1):
            meanings[name] = Meaning(others or (min(plain),), is_plain=True)
        elif len(others) > 1 and (is_dearest(name) or all(map(_NUMBERED.fullmatch, others))):
            meanings[name] = Meaning(others, is_plain=False)
    return meanings


def _ranges(free: list[str], known: list[str], header: str) -> Iterator[tuple[str, Meaning]]:
    """A range that overlaps nothing stays one item, which changes no winner."""
    ranges = {name: found for name in free if not name.isalnum() and (found := _range_of(name))}
    if not ranges:
        return
    singles = {name for name in known if name not in ranges}
    serials = _Serials(singles)
    members = {
        name: tuple(serials.name(r.prefix, serial) for serial in r.serials) for name, r in ranges.items()
    }
    # Beside `2-1`, or under a header of lanes, `1-3` is a pair.
    has_pairs = header in ("lane", "lanes", "route", "routes") or any(
        (match := _RANGE.fullmatch(name)) and match[2].isdigit() == match[5].isdigit() for name in singles
    )
    starts = Counter(items[0] for items in members.values())
    inside = Counter(chain.from_iterable(items[:-1] for items in members.values()))
    ends = Counter(items[-1] for items in members.values())
    # `9-10` and `10-11` meet, as hours do. Ranges of lots follow one another, as `1-2` and `3-6` do.
    is_chain = not starts.keys().isdisjoint(ends) and max(inside.values()) == 1
    is_tiled = starts.keys().isdisjoint(ends) and any(
        starts[m[0]] > 1 and ends[m[-1]] > 1 for m in members.values()
    )
    has_singles = not singles.isdisjoint(chain(inside, ends))
    if not has_singles and (has_pairs or is_chain):
        return
    for name, items in members.items():
        alone = len(singles.intersection(items))
        if alone or any(inside[item] + ends[item] > 1 for item in items):
            is_dense = len(items) <= _SHORT_SPAN or 2 * alone >= len(items) or not alone
            is_explicit = ranges[name].is_worded or _stem(ranges[name].prefix) in _NOUNS
            yield (
                name,
                Meaning(items, not has_pairs and is_dense and (has_singles or is_tiled or is_explicit)),
            )


def _joined(free: list[str], known: list[str], header: str) -> Iterator[tuple[str, Meaning]]:
    """`PQ` beside `P` and `Q`, or `L1L2`, or under a header of packages `123`."""
    alone, is_package = set(known), header in words.PACKAGE
    capitals = [name for name in known if name.isalpha() and name.isupper()]
    # After Z come AA and AB.
    is_numbering = "AA" in alone or ("Z" in alone and "Y" in alone and "A" in alone)
    is_spelt_out = all(list(name) == sorted(set(name)) for name in capitals)
    letters = Counter(chain.from_iterable(capitals))
    numbers = [name for name in known if name.isdecimal()]
    are_digits = is_package and "10" not in alone and all(list(n) == sorted(set(n)) for n in numbers)
    for name in free:
        if len(name) < 2 or not name.isalnum() or (name.isdecimal() and not are_digits):
            continue
        is_letters = name.isalpha() and (name.isupper() or name.islower())
        parts = tuple(name) if is_letters or name.isdecimal() else tuple(_CODE.findall(name))
        if len(set(parts)) < max(len(parts), 2) or "".join(parts) != name or (is_letters and is_numbering):
            continue
        if alone.issuperset(parts):
            is_code = any(map(str.isdigit, name)) and not name.isdecimal()
            yield (
                name,
                Meaning(
                    parts,
                    is_code
                    or (name.isupper() and is_letters and is_spelt_out and header not in words.SINGLE_ITEM),
                ),
            )
        elif is_letters and name.isupper() and is_spelt_out:
            is_shared = any(letters[letter] > 1 for letter in parts)
            if not alone.isdisjoint(parts) or (is_package and is_shared):
                yield name, Meaning(parts, is_plain=False)
