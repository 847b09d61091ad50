from decimal import Decimal

import pytest

from tests.formats.helpers import codes, faults, read


def sheet(*prices, header="price"):
    return f"items;{header}\n" + "".join(f"A;{price}\n" for price in prices)


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("1,200.50", "1200.5"),
        ("1.200,50", "1200.5"),
        ("1 200,50 €", "1200.5"),
        ("1\u202f200,5\xa0EUR", "1200.5"),
        ("CHF 1'200.50", "1200.5"),
        ("Fr. 1'200.-", "1200"),
        ("1.200,- €", "1200"),
        ("US$ 1,234,567", "1234567"),
        ("1.234.567", "1234567"),
        ("₹12,34,567", "1234567"),
        ("$1,200", "1200"),
        ("0,125", "0.125"),
        ("1200,500", "1200.5"),
        ("1.2005e+03", "1200.5"),
        (".5", "0.5"),
        ("+5", "5"),
        ("\uff11\uff12\uff0e\uff15", "12.5"),
        ("1.1982124563104641", "1.1982124563104641"),
    ],
)
def test_amounts_as_people_write_them(written, value):
    assert read(sheet(written)).bids[0].price == Decimal(value)


@pytest.mark.parametrize(
    "written",
    [
        pytest.param("-5", id="minus sign"),
        pytest.param("(5.00)", id="brackets"),
        pytest.param("5-", id="trailing minus"),
        pytest.param("$-5", id="minus after the currency"),
        pytest.param("\u22125", id="Unicode minus"),
        pytest.param("1O.5", id="letter O for zero"),
        pytest.param("1.2k", id="k for thousands"),
        pytest.param("1,200e" + "9" * 30, id="huge exponent"),
        pytest.param("5 million", id="million in words"),
        pytest.param("12%", id="percentage"),
        pytest.param("1,2,3", id="list"),
        pytest.param("1 2", id="two numbers"),
        pytest.param("5-6", id="range"),
        pytest.param("$5 €", id="two currencies"),
        pytest.param(".", id="point alone"),
    ],
)
def test_what_is_no_price_is_never_read_as_one(written):
    assert faults(sheet(written)).startswith("line 2, column 2: the price")


@pytest.mark.parametrize(("written", "thousands_if"), [("1,200", "."), ("1.200", ",")])
def test_only_prices_like_1200_are_ambiguous(written, thousands_if):
    text = sheet("950", written)
    assert "line 3, column 2" in faults(text) and "`decimal_mark`" in faults(text)
    values = {mark: read(text, decimal_mark=mark).bids[1].price for mark in ".,"}
    assert values.pop(thousands_if) == 1200
    assert values.popitem()[1] == Decimal("1.2")
    assert read(sheet(written, f"7{thousands_if}25")).bids[0].price == 1200


def test_between_commas_a_bare_point_is_decimal_with_a_warning():
    auction = read("items,price\nA,12.125\n")
    assert (auction.bids[0].price, codes(auction)) == (Decimal("12.125"), ["decimal_mark"])


def test_two_decimal_marks_in_one_column():
    assert faults(sheet("1.5", "2.5", "3,5")).startswith("line 4, column 2: the price '3,5' does not use '.'")


@pytest.mark.parametrize(
    "text",
    [
        pytest.param(sheet("$5", "6 €"), id="two symbols"),
        pytest.param(sheet("$5", "USD 6", "CAD 7"), id="two kinds of dollar"),
        pytest.param(sheet("$5", header="Price (EUR)"), id="header against cell"),
        pytest.param("items,price,currency\nA,5,EUR\nB,6,GBP\n", id="currency column"),
    ],
)
def test_mixed_currencies(text):
    assert "mixed currencies" in faults(text) and "`ignore_currency`" in faults(text)
    assert codes(read(text, ignore_currency=True)) == ["mixed_currencies"]


def test_one_currency_under_several_names():
    assert read(sheet("$5", "6 usd", "US$7", "8")).reading.currency == "USD"


@pytest.mark.parametrize(
    ("text", "code"),
    [(sheet("5", header="Price (€000)"), "price_unit"), (sheet("1.23457E+11"), "rounded_amount")],
    ids=["header in thousands", "scientific notation"],
)
def test_amounts_that_may_not_be_what_they_seem(text, code):
    assert codes(read(text)) == [code]
