"""Whatever field of a result is changed, `verify` objects, or the manual lists the field as unchecked."""

import copy
import re
from decimal import Decimal, InvalidOperation
from functools import cache, reduce
from operator import getitem

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bidpack import Auction, InputError, Result, read, solve, verify
from tests.auctions import HARBOUR, auction_of
from tests.certificate.forging import without_an_award
from tests.purchases import INFEASIBLE, PAVING, TENDER
from tests.solving.test_uniform import SEATS

SCHEMA = Result.model_json_schema(mode="serialization")
MANUAL = (HARBOUR.parents[1] / "docs/certificate.md").read_text("utf-8")
UNCHECKED = [
    name
    for row in re.findall(r"^\| (`.*?) \|", MANUAL.split("## What `verify` does not check")[1], re.MULTILINE)
    for name in re.findall(r"`(.*?)`", row)
]


def variants(schema):
    if "$ref" in schema:
        return variants(SCHEMA["$defs"][schema["$ref"].rsplit("/", 1)[1]])
    return [one for part in schema["anyOf"] for one in variants(part)] if "anyOf" in schema else [schema]


def fields_of(schema, name=""):
    """Dotted names with their schemas. A list's entries go by the list's name."""
    for variant in variants(schema):
        yield from fields_of(variant["items"], name) if "items" in variant else ()
        for key, part in variant.get("properties", {}).items():
            yield (inner := f"{name}.{key}".lstrip(".")), part
            yield from fields_of(part, inner)


FIELDS = dict(fields_of(SCHEMA))


def is_unchecked(field):
    return any(f"{field}.".startswith(f"{name}.") for name in UNCHECKED)


@cache
def samples():
    """Auctions with genuine results and their objections. Each names its terms, as an auditor's would."""
    terms = {"payments": "core", "payment_increment": "0.5", "tie_break": "lottery", "seed": 3}
    harbour = read(HARBOUR.with_suffix(".xlsx"))
    pairs = [(name, name, 1) for name in ("12", "13", "23")]
    ring = auction_of(("all", "1234", 4), ("one", "4", 2), *pairs)
    rivals = auction_of(("p", "A", 8), ("q", "B", 6), ("r", "AB", 10))
    capped = rivals.to_dict() | {
        "items": [{"id": "A", "reserve": 1}, {"id": "B", "reserve": 2}, {"id": "C", "quantity": 2}],
        "rules": [{"name": "cap", "limit": "units", "per": ["bidder", "item"], "min": 1, "max": 1}],
    }
    solves = [
        (harbour, terms | {"item_shares": True}),
        (ring, {"payments": "vcg"}),
        (
            auction_of(*pairs, ("rival", "12", 1), ("zero", "3", "0.1")),
            {"payments": "pay_as_bid", "algorithm": "local_search"},
        ),
        (Auction.from_dict(capped), terms | {"core_weights": "reserves"}),
        (Auction.from_dict(TENDER), {"payments": "pay_as_bid", "rule_costs": True}),
        (Auction.from_dict(INFEASIBLE), {"payments": "pay_as_bid"}),
        (Auction.from_dict(PAVING), {"payments": "pay_as_bid"}),
        (Auction.from_dict(SEATS), {"payments": "uniform", "payment_increment": "2"}),
    ]
    named = [
        (Auction.from_dict(auction.to_dict() | {"options": options}), auction, options)
        for auction, options in solves
    ]
    results = [(agreed, solve(auction, **options).to_dict()) for agreed, auction, options in named]
    results.append((named[4][0], Result.model_validate(without_an_award(TENDER)).to_dict()))
    return [(auction, result, verify(auction, result).objections) for auction, result in results]


def places(value, path=(), field=""):
    """Every field, and every entry of a list or a map, with its path and its field's name."""
    entries = (
        value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    )
    for key, entry in entries:
        inner = name if (name := f"{field}.{key}".lstrip(".")) in FIELDS else field
        yield (*path, key), inner
        yield from places(entry, (*path, key), inner)


@cache
def places_by_field():
    """A field that a result leaves out has a place as well."""
    found = {field: [] for field in FIELDS}
    for number, (_, result, _) in enumerate(samples()):
        everywhere = [((), ""), *places(result)]
        for path, field in everywhere:
            if path:
                found[field].append((number, path))
            if isinstance(parent := reduce(getitem, path, result), dict):
                inner = (name.rpartition(".") for name in FIELDS)
                absent = [key for outer, _, key in inner if outer == field and key not in parent]
                for key in absent:
                    found[f"{field}.{key}".lstrip(".")].append((number, (*path, key)))
    return found


def value_at(number, path):
    parent = reduce(getitem, path[:-1], samples()[number][1])
    return parent.get(path[-1]) if isinstance(parent, dict) else parent[path[-1]]


def other_values(field, value):
    schema = FIELDS[field]
    choices = [choice for variant in variants(schema) for choice in variant.get("enum", ())]
    if value is None:
        return [*choices, *schema.get("examples", ()), "1", 1, True]
    if isinstance(value, bool):
        return [not value, None]
    if isinstance(value, int | float):
        return [value + 1, value - 1, None]
    if isinstance(value, list):
        return [value[1:], value[:-1], *schema.get("examples", ())]
    if isinstance(value, dict):
        is_map = not any(name.startswith(f"{field}.") for name in FIELDS)
        return [dict(list(value.items())[1:]), None] if is_map else [None]
    try:
        return [str(Decimal(value) + Decimal("0.01")), str(Decimal(value) - 1), None]
    except InvalidOperation:
        return [*choices, f"other {value}", None]


def passes_unnoticed(number, path, value):
    auction, genuine, objections = samples()[number]
    forged = copy.deepcopy(genuine)
    reduce(getitem, path[:-1], forged)[path[-1]] = value
    try:
        verification = verify(auction, forged)
    except InputError:
        return False
    is_changed = Result.model_validate(forged).to_dict() != genuine
    return is_changed and verification.valid and set(verification.objections) <= set(objections)


def unnoticed_changes(field):
    for number, path in places_by_field()[field]:
        for value in other_values(field, value_at(number, path)):
            if passes_unnoticed(number, path, value):
                yield number, path, value


def test_the_samples_are_genuine_and_have_a_place_for_every_field():
    assert [objections for _, _, objections in samples()] == [
        [],
        [],
        ["optimality"],
        [],
        [],
        [],
        [],
        [],
        ["optimality"],
    ]
    assert [
        field for field, found in places_by_field().items() if not found and not is_unchecked(field)
    ] == []


@pytest.mark.parametrize("field", [field for field in FIELDS if not is_unchecked(field)])
def test_a_change_is_noticed(field):
    assert list(unnoticed_changes(field)) == []


@pytest.mark.parametrize("field", UNCHECKED)
def test_what_the_manual_calls_unchecked_can_be_changed(field):
    inner = [name for name in FIELDS if f"{name}.".startswith(f"{field}.")]
    assert any(any(unnoticed_changes(name)) for name in inner)


@pytest.mark.slow
@settings(max_examples=1000, deadline=None, derandomize=True, database=None)
@given(
    st.data(),
    st.one_of(
        st.integers(),
        st.floats(),
        st.decimals(-(10**6), 10**6, places=2).map(str),
        st.text(),
        st.lists(st.text()),
        st.dictionaries(st.text(), st.integers()),
    ),
)
def test_any_value_in_a_checked_field_is_noticed(data, value):
    field = data.draw(st.sampled_from([field for field in FIELDS if not is_unchecked(field)]))
    assert not passes_unnoticed(*data.draw(st.sampled_from(places_by_field()[field])), value)
