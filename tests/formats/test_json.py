import json
from decimal import Decimal

import pytest

from tests.formats.helpers import faults, offers, read


def test_numbers_are_exact_and_integer_ids_are_their_strings():
    auction = read('{"bids":[{"items":[1],"price":0.1},{"items":[2,"1"],"price":1.1982124563104641}]}')
    assert offers(auction) == [("1", Decimal("0.1")), ("12", Decimal("1.1982124563104641"))]
    assert (auction.reading.format, auction.reading.items) == ("json", 2)


def test_options_may_have_fractions():
    assert read('{"bids":[],"options":{"time_limit":0.5}}').options.time_limit == 0.5


def test_a_repeated_key_is_refused_wherever_it_is():
    message = faults('{"bids":[],"bids":[{"items":["a"],"price":1,"price":2}]}')
    assert [line.split(": ")[0] for line in message.splitlines()] == ["/bids", "/bids/0/price"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        pytest.param(
            '{"bids": [\n  {"items": ["a"] "price": 1}]}',
            "line 2, column 19: not valid JSON",
            id="missing comma",
        ),
        pytest.param('{"bids": [{"items": ["a"], "price": 1}', "cut short", id="cut short"),
        pytest.param('{"bids": []} {"bids": []}', "more text follows", id="two documents"),
        pytest.param("{'bids': []}", "double quotes", id="single quotes"),
        pytest.param('// bids\n{"bids": [], "name": "a"}', "line 1, column 1: not valid JSON", id="comment"),
        pytest.param(
            '{"bids": [{"items": ["a"], "price": NaN}]}', "/bids/0/price: the price must be finite", id="NaN"
        ),
        pytest.param(
            '{"bids": [{"items": ["a"], "price": 1e999999999}]}', "more than 40 digits", id="huge exponent"
        ),
        pytest.param(
            '{"bids": [{"items": ["a"], "price": ' + "9" * 5000 + "}]}",
            "too many digits",
            id="too many digits",
        ),
        pytest.param(
            '{"bids": ' + "[" * 100_000,
            "line 1, column 25: lists and objects are nested more than 16 deep",
            id="deep nesting",
        ),
        pytest.param("[]", "must be an object", id="list for an object"),
    ],
)
def test_faults_name_place_and_cause(text, expected):
    assert expected in faults(text)


def test_brackets_and_quotes_in_strings_are_not_nesting():
    name = '\\"' + "[{" * 50 + "\\"
    assert read(json.dumps({"name": name, "bids": []})).name == name


def test_the_language_option_overrides_the_file():
    assert read('{"bids": [], "language": "or"}', language="xor").language == "xor"
