import random
from decimal import Decimal
from fractions import Fraction

import pytest

from bidpack.certificate.canonical import compact_json
from bidpack.model.money import exactly, format_amount
from tests.app.calls import solved
from tests.app.dashboard.steps import call


@pytest.fixture
def page(visit, service):
    return visit(service)


def test_sums_and_differences_are_exact(page):
    rng = random.Random(1)
    pairs = [
        [Decimal(f"{rng.randrange(1, 10 ** rng.randint(1, 35))}e-{rng.randint(0, 20)}") for _ in "ab"]
        for _ in range(300)
    ]
    script = "(m, pairs) => pairs.map(([a, b]) => [m.sum([a, b]), m.subtract(a, b), m.compare(a, b)])"
    found = call(page, "money", script, [[*map(format_amount, pair)] for pair in pairs])
    with exactly():
        assert found == [[format_amount(a + b), format_amount(a - b), a.compare(b)] for a, b in pairs]


def test_amounts_are_shown_with_every_digit(page):
    shown = {"0": "0", "1234.5": "1,234.50", "9007199254740993.001": "9,007,199,254,740,993.001"}
    assert call(page, "money", "(m, all) => all.map(m.money)", [*shown]) == [*shown.values()]
    rough = {"12": "12", "999.9951": "≈ 1,000.00", "0.000123456": "≈ 0.0001235"}
    assert call(page, "money", "(m, all) => all.map(m.roughly)", [*rough]) == [*rough.values()]


def test_at_most_never_understates(page):
    pairs = [["80", "100"], ["3", "4"], ["1000000", "1000000.01"], ["99", "99.5"], ["3", "2"]]
    found = call(page, "money", "(m, pairs) => pairs.map(pair => m.percentApart(...pair))", pairs)
    assert found == ["25%", "33.4%", "0.01%", "0.51%", "33.4%"]


@pytest.mark.parametrize("language", ["or", "xor"])
def test_every_bids_account_agrees_with_the_rules(page, service, language):
    rng = random.Random(language)
    reserves = {name: rng.choice([0, 3]) for name in ["xor:odd", "__proto__", *"abcdefgh"]}
    bids = [
        {
            "id": str(position),
            "bidder": rng.choice(["A", 'B "é"', "C", "D"]),
            "items": rng.sample([*reserves], rng.randint(1, 3)),
            "price": rng.randint(0, 12),
            "xor_groups": rng.sample("gh", rng.randint(0, 2)),
        }
        for position in range(60)
    ]
    items = [{"id": name, "reserve": reserve} for name, reserve in reserves.items()]
    job = solved(service.http, {"items": items, "language": language, "bids": bids})
    script = """async (m, id) => {
        const load = async (part) => (await fetch(`v1/jobs/${id}/${part}`)).json();
        const analysis = new m.Analysis(await load("auction"), await load("result"));
        return analysis.bids.map((bid) => analysis.explain(bid)).map(
            ({ reason, rivals, cost, swapGain }) => [reason, rivals.map((r) => r.bid.id), cost, swapGain]);
    }"""
    winners = [bids[int(winner["bid"])] for winner in job["result"]["winners"]]
    prices = job["result"]["certificate"]["prices"]

    def excludes(a, b):
        return a["bidder"] == b["bidder"] and (language == "xor" or {*a["xor_groups"]} & {*b["xor_groups"]})

    def xor_price(bid):
        rules = [[bid["bidder"]]] if language == "xor" else [[bid["bidder"], g] for g in bid["xor_groups"]]
        return sum(Fraction(prices.get("xor::" + compact_json(rule), 0)) for rule in rules)

    for bid, (reason, rivals, cost, gain) in zip(
        bids, call(page, "result/analysis", script, job["id"]), strict=True
    ):
        others = [other for other in winners if other is not bid]
        assert {*rivals} == {o["id"] for o in others if {*o["items"]} & {*bid["items"]} or excludes(o, bid)}
        assert Fraction(cost) == xor_price(bid) + sum(Fraction(prices[item]) for item in bid["items"])
        assert (reason == "won") == (bid in winners)
        assert (reason == "reserve") == (0 < bid["price"] < sum(map(reserves.get, bid["items"])))
        assert reason == "won" or Fraction(gain) <= 0
