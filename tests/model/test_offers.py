"""Divided lots, charges, criteria and price breaks, as they are read and written."""

from copy import deepcopy
from decimal import Decimal
from functools import reduce
from operator import getitem

import pytest

from bidpack import Auction, InputError, read, scenario, solve, verify
from bidpack.certificate.canonical import auction_sha256
from bidpack.formats.table.currency import currency_in
from tests.purchases import PAVING, PAVING_COST, TENDER
from tests.tenders import FEATURES, random_tender


def changed(pointer, value, auction=PAVING):
    *path, last = (int(step) if step.isdigit() else step for step in pointer.split("/"))
    document = deepcopy(auction)
    reduce(getitem, path, document)[last] = value
    return document


def test_what_is_paid_stands_apart_from_what_only_ranks():
    result = solve(PAVING)
    assert (result.version, str(result.cost), result.savings) == (3, PAVING_COST, Decimal("475.5"))
    assert [(one.name, one.penalty) for one in result.criteria] == [
        ("lead days", Decimal("372.2")),
        ("quality", Decimal("-692.25")),
    ]
    assert result.objective == result.cost + sum(one.penalty for one in result.criteria)
    assert (result.rules[0].value, result.rules[0].binding) == (Decimal("7.721992"), False)


@pytest.mark.parametrize(
    ("pointer", "value", "place", "words"),
    [
        pytest.param(
            "bids/0/max_quantity",
            "99.95",
            "/bids/0/max_quantity",
            "bid 'a' .* steps of 0.1",
            id="off its step",
        ),
        pytest.param(
            "bids/0/items", {"201": "2.05"}, "/bids/0/items/201", "bid 'a' .* steps of 0.1", id="units off it"
        ),
        pytest.param(
            "bids/1/items", {"201": 2}, "/bids/1/max_quantity", "bid 'b' .* only a rate", id="no rate"
        ),
        pytest.param(
            "bids/1/values", {}, "/bids/1/values", "bid 'b' has no value for .*'lead days'", id="no value"
        ),
        pytest.param(
            "bids/1/values/qualty", 1, "/bids/1/values/qualty", "did you mean 'quality'", id="misspelt"
        ),
        pytest.param("bids/1/fixed_charge", -1, "/bids/1/fixed_charge", "negative", id="charge below 0"),
        pytest.param("direction", "sell", "/bidders/0/fixed_charge", "for buying", id="charge in a sale"),
        pytest.param("items/0/step", "0.2", "/items/0/step", "no multiple", id="quantity off its step"),
        pytest.param(
            "items/0/quantity", "9999999.125", "/items/0/quantity", "larger step", id="too many steps"
        ),
        pytest.param("items/0/details", ["x"], "/items/0/details", "must map", id="details as a list"),
        pytest.param("rules/0/of", "led days", "/rules/0/of", "did you mean", id="unknown criterion"),
        pytest.param("rules/0/of", None, "/rules/0/of", "needs a criterion", id="average of nothing"),
        pytest.param("rules/0/max", "5%", "/rules/0/max", "without the %", id="average as a share"),
        pytest.param("criteria/1/name", "lead days", "/criteria/1/name", "twice", id="criterion twice"),
        pytest.param("currency", "EUX", "/currency", "ISO 4217", id="no currency"),
        pytest.param(
            "bids/0/breaks",
            [{"min_quantity": 101, "price": 1}],
            "/bids/0/breaks",
            "between",
            id="break beyond it",
        ),
    ],
)
def test_what_does_not_fit_is_refused_at_its_place(pointer, value, place, words):
    with pytest.raises(InputError, match=f"(?m)^{place}: .*{words}"):
        Auction.from_dict(changed(pointer, value))


@pytest.mark.parametrize(
    ("pointer", "value"),
    [
        ("items/0/step", "0.5"),
        ("criteria/0/weight", "0.41"),
        ("bids/0/fixed_charge", 1),
        ("bids/0/min_quantity", 1),
        ("bids/0/values/lead days", 6),
        ("bidders/0/fixed_charge", 151),
        ("bidders/0/capacity", 99),
        ("bidders/1/values/quality", 2),
        ("rules/0/of", "quality"),
        ("zero_prices", "accept"),
        ("reserves_are", "alternatives"),
    ],
    ids=str,
)
def test_the_hash_covers_all_that_decides(pointer, value):
    assert auction_sha256(Auction.from_dict(changed(pointer, value))) != auction_sha256(
        Auction.from_dict(PAVING)
    )


def test_text_needs_version_3_but_changes_no_hash():
    plain, described = Auction.from_dict(TENDER), Auction.from_dict(changed("items/0/unit", "load", TENDER))
    assert (plain.version, described.version) == (2, 3)
    assert auction_sha256(plain) == auction_sha256(described)
    assert verify(described, solve(described)).passes_strict and verify(described, solve(plain)).passes_strict


def test_a_sheets_descriptions_leave_its_version_as_it_was():
    bids = b"Supplier,Lot,Unit price\nAlder,A,3\n"
    auction = read(bids, items=b"Lot,Description,Quantity\nA,Kerb,4\n")
    assert (auction.items[0].description, auction.version) == ("Kerb", 2)
    assert verify(auction.to_dict(), solve(auction)).passes_strict


@pytest.mark.parametrize("direction", ["sell", "buy"])
def test_the_json_form_gives_the_same_auction_back(direction):
    for seed in range(60):
        auction = Auction.from_dict(random_tender(seed, direction, FEATURES))
        again = Auction.from_dict(auction.to_dict())
        assert (again.items, again.bids, again.bidders, again.rules) == (
            auction.items,
            auction.bids,
            auction.bidders,
            auction.rules,
        )
        assert auction_sha256(again) == auction_sha256(auction)


def test_one_unit_is_a_rate_only_with_a_max_quantity():
    def won(**ends):
        bid = {"items": ["a"], "price": 10} | ends
        return [
            one.quantity for one in solve({"items": [{"id": "a", "quantity": "0.5"}], "bids": [bid]}).winners
        ]

    assert (won(), won(max_quantity=1), won(min_quantity=1, max_quantity=1)) == ([], [Decimal("0.5")], [])


@pytest.mark.parametrize("tonnes", ["0.5", "100", "100.5", "200", "260.5"])
def test_price_breaks_of_both_kinds_cost_what_they_say(tonnes):
    def cost(**prices):
        bid = {"items": ["a"], "price": 10, "max_quantity": 300} | prices
        return solve(
            {"direction": "buy", "items": [{"id": "a", "quantity": tonnes, "step": "0.5"}], "bids": [bid]}
        ).cost

    amount = Decimal(tonnes)
    breaks = [{"min_quantity": 200, "price": 5}, {"min_quantity": 100, "price": 7}]
    assert cost(breaks=breaks) == amount * (5 if amount >= 200 else 7 if amount >= 100 else 10)
    bands = [{"above": 100, "price": 7}, {"above": 200, "price": 5}]
    assert cost(bands=bands) == 10 * amount - 3 * max(amount - 100, 0) - 2 * max(amount - 200, 0)


def test_a_scenario_gives_other_weights_and_values():
    def winners(**changes):
        return {one.bidder: one.quantity for one in solve(scenario(PAVING, **changes)).winners}

    assert winners(criteria=[], rules=[]) == {"Birch": Decimal("120.5")}
    # The rule on a criterion holds although its weight is gone: 67.7 t at 21 days and 52.8 t at 5.
    assert winners(criteria=[]) == {"Alder": Decimal("52.8"), "Birch": Decimal("67.7")}
    assert "Cedar" in winners(bidder_values={"Cedar": {"quality": 30}})
    assert winners(require_bids=["c"])["Cedar"] == Decimal("0.1")
    with pytest.raises(InputError, match="no bidder 'Cedr'; did you mean 'Cedar'"):
        scenario(PAVING, bidder_values={"Cedr": {"quality": 30}})
    with pytest.raises(InputError, match="bid 'a' has no value for the criterion 'colour'"):
        scenario(PAVING, criteria=[{"name": "colour", "weight": 1}])


def test_a_conflict_names_the_capacities():
    auction = changed("bidders", [entry | {"capacity": 40} for entry in PAVING["bidders"]])
    assert "The capacity of 'Alder', 'Birch' and 'Cedar'" in solve(auction).conflict.message


@pytest.mark.parametrize(
    ("header", "currency"),
    [
        ("Price (MAD)", "MAD"),
        ("Unit price KWD", "KWD"),
        ("Prix en TND", "TND"),
        ("Price for all", None),
        ("TOP PRICE", None),
    ],
    ids=str,
)
def test_any_currency_is_recognised_in_a_header_and_no_word_is_taken_for_one(header, currency):
    assert currency_in(header) == currency
