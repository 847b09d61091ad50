"""The JSON form, parsed so that no digit and no bid is lost."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from itertools import accumulate
from typing import Any

from bidpack.formats.context import Context
from bidpack.formats.decoding import decode
from bidpack.formats.source import Source, load, refusal
from bidpack.model.builder import AuctionBuilder
from bidpack.model.errors import InputError, Problem, quoted
from bidpack.model.fields import pointer_token
from bidpack.model.json_form import builder_from_document
from bidpack.model.limits import DEFAULT_LIMITS, Limits

_DEPTH_STEPS = {"[": 1, "{": 1, "]": -1, "}": -1}
_NOT_STRUCTURE = bytes(byte for byte in range(256) if byte not in b'"[]{}')
_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[][{}]', re.DOTALL)


class _Repeating(dict[str, Any]):
    """An object that had some key more than once."""

    repeated: list[str]


def read_json(text: str, context: Context) -> AuctionBuilder:
    return builder_from_document(parse_json(text, context.limits), context.limits)


def read_json_terms(text: str, key: str, context: Context) -> AuctionBuilder:
    """A second file: a list of `items` or `rules`, or an auction's JSON form with no bids."""
    document = parse_json(text, context.limits)
    document = document if isinstance(document, dict) else {key: document}
    for other in document.keys() - {"items", "criteria", "bidders", "rules"}:
        raise refusal(
            "a second file may have only 'items', 'criteria', 'bidders' and 'rules'",
            f"/{pointer_token(other)}",
        )
    builder = builder_from_document(document | {"bids": []}, context.limits)
    builder.raise_faults()
    return builder


def load_json(source: Source, limits: Limits = DEFAULT_LIMITS) -> Any:
    """Any JSON document, under the same rules as an auction."""
    text, _ = decode(load(source, limits)[0])
    return parse_json(text, limits)


def parse_json(text: str, limits: Limits = DEFAULT_LIMITS) -> Any:
    """Numbers with a fraction become decimals. Repeated keys and deep nesting raise InputError."""
    _check_nesting(text, limits.max_nesting)
    repeats = False

    def build_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        nonlocal repeats
        entry = dict(pairs)
        if len(entry) < len(pairs):
            repeats = True
            entry = _Repeating(entry)
            entry.repeated = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
        return entry

    try:
        document = json.loads(
            text, parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=build_object
        )
    except json.JSONDecodeError as error:
        raise refusal(f"not valid JSON: {_cause(error)}", _position(text, error.pos)) from None
    except (ValueError, InvalidOperation):
        raise refusal("a number has far too many digits") from None
    if repeats:
        raise InputError(_repeated_keys(document, ""))
    return document


def _cause(error: json.JSONDecodeError) -> str:
    following = error.doc[error.pos :].lstrip()[:1]
    if not following:
        return "the text ends too soon; the file may be cut short"
    if following in "]}" and error.doc[: error.pos].rstrip().endswith(","):
        return f"there is a comma before '{following}'; remove it"
    if following == "'":
        return "strings need double quotes"
    if error.msg == "Extra data":
        return "more text follows the end of the document"
    return error.msg.removesuffix(" at").removesuffix(" starting").lower()


def _position(text: str, offset: int) -> str:
    line = text.count("\n", 0, offset) + 1
    column = offset - text.rfind("\n", 0, offset)
    return f"line {line}, column {column}"


def _check_nesting(text: str, limit: int) -> None:
    if _depth(text) <= limit:
        return
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(text):
        depth += _DEPTH_STEPS.get(token[0], 0)
        if depth > limit:
            message = f"lists and objects are nested more than {limit} deep, the limit"
            raise refusal(message, _position(text, token.start()))


def _depth(text: str) -> int:
    """The deepest nesting, found with whole-string operations alone."""
    unescaped = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    skeleton = unescaped.translate(None, _NOT_STRUCTURE).replace(b'""', b"").decode()
    brackets = "".join(skeleton.split('"')[::2])
    return max(accumulate(map(_DEPTH_STEPS.__getitem__, brackets)), default=0)


def _repeated_keys(value: object, pointer: str) -> Iterator[Problem]:
    if isinstance(value, _Repeating):
        for key in value.repeated:
            message = f"key {quoted(key)} is given twice, so one value would be lost"
            yield Problem(f"{pointer}/{pointer_token(key)}", message)
    if isinstance(value, dict):
        for key, child in value.items():
            yield from _repeated_keys(child, f"{pointer}/{pointer_token(key)}")
    elif isinstance(value, list):
        for index, child in enumerate(value):
            yield from _repeated_keys(child, f"{pointer}/{index}")
