import pytest

from bidpack import InputError, read
from tests.app.dashboard.steps import call


@pytest.fixture
def page(visit, service):
    return visit(service)


def test_amounts_are_shown_with_every_digit(page):
    shown = {"0": "0", "1234.5": "1,234.50", "9007199254740993.001": "9,007,199,254,740,993.001"}
    assert call(page, "money", "(m, all) => all.map(m.money)", [*shown]) == [*shown.values()]
    rough = {"12": "12", "999.9951": "≈ 1,000.00", "0.000123456": "≈ 0.0001235"}
    assert call(page, "money", "(m, all) => all.map(m.roughly)", [*rough]) == [*rough.values()]


def test_money_has_its_currencys_decimals_and_loses_no_digit(page):
    shown = {
        ("EUR", "1200"): "1,200.00",
        ("EUR", "0.125"): "0.125",
        ("JPY", "1200"): "1,200",
        ("JPY", "1200.5"): "1,200.5",
        ("KWD", "9007199254740993.5"): "9,007,199,254,740,993.500",
        ("$", "1200"): "1,200",
    }
    script = "(m, all) => all.map(([currency, amount]) => m.moneyIn(currency)(amount))"
    assert call(page, "money", script, [*map(list, shown)]) == [*shown.values()]


def test_a_message_names_the_pages_controls_and_no_option(page):
    offers = {
        "Bidder,Items,Quote\nA,x,1\n": "choose “Lowest: a purchase” if the lowest total wins, or “Hi",
        "bidder;items;price\nA;x;1,200\n": "choose “Point: 1,200.50” or “Comma: 1.200,50”",
        "bidder,items,price\nA,x,$1\nB,y,€2\n": "choose “Take at face value”",
        "bidder,items,price,fee\nA,x,1,3\nB,x,2,1\n": "a file of lots",
        "a,b\nc,d\n": "“Column of items”",
    }
    for sheet, offer in offers.items():
        with pytest.raises(InputError) as refusal:
            read(sheet.encode())
        text = call(page, "wording", "(m, text) => m.inPageWords(text)", refusal.value.errors[0].message)
        assert offer in text and "`" not in text and "the option" not in text
