import random
from decimal import Decimal

import pytest

import bidpack
from tests.app.dashboard.steps import call, press, rows, section, see, tab_to
from tests.purchases import CAP, TENDER

pytestmark = pytest.mark.slow

CENT = Decimal("0.01")


def job_page(visit, service, auction, query=""):
    job = service.http.post("/v1/jobs?wait=50", json=auction).json()
    return visit(service, f"#/jobs/{job['id']}{query}")


def solve_as(page, name):
    page.get_by_label("Scenario's name").fill(name)
    press(page, "Solve the scenario")


def test_rules_from_menus_a_conflict_and_a_comparison(visit, service):
    page = job_page(visit, service, TENDER)
    page.get_by_role("link", name="New scenario").click()
    press(page, "Few winners")
    page.keyboard.type("1")
    solve_as(page, "One carrier")
    page.get_by_role("link", name="Change these rules").click()
    rules = page.locator("li.rule")
    see(rules.last, "In the conflict")
    assert page.get_by_text("In the conflict").count() == 2
    press(rules.last, "Remove this rule")
    rules.get_by_label("Amount", exact=True).fill("140")
    rules.get_by_label("Which lots").select_option(label="on lots tagged north")
    solve_as(page, "Half the north")
    see(rules, "A share is at most 100%")
    rules.get_by_label("Amount", exact=True).fill("50")
    page.get_by_label("Suppliers to leave out").fill("Eastway")
    page.keyboard.press("Enter")
    press(page, "Solve the scenario")
    # Northline keeps 60 loads at 900, and Quickhaul's package saves 79.50 on 8 at 1010 and 40 at 650.
    assert rows(section(page, "Rules")) == [
        [
            "at most 50% of the units of items tagged north for each winner Binds At most 50% of the units",
            "60 Northline",
            "6,520.50",
        ]
    ]
    press(page, "Solve with no rules")
    page.get_by_role("heading", name="No rules").wait_for()
    page.get_by_role("link", name="Compare", exact=True).click()
    assert rows(section(page, "In total"))[1] == ["Cost", "140,520.50", "134,000.00 \N{MINUS SIGN}6,520.50"]
    assert rows(section(page, "Each supplier's share"))[0][0] == "Quickhaul"
    assert rows(section(page, "Lots that change hands"))[1] == [
        "York-Hull",
        "Quickhaul 40",
        "Northline 40",
    ]


def test_a_scenario_needs_only_the_keyboard(visit, service):
    page = job_page(visit, service, TENDER)
    tab_to(page, page.get_by_role("link", name="New scenario"), ["Enter"])
    tab_to(page, page.get_by_role("button", name="Few winners"), ["Enter", "2"])
    tab_to(page, page.get_by_label("Scenario's name"), "Two")
    tab_to(page, page.get_by_role("button", name="Solve the scenario"), ["Enter"])
    assert rows(section(page, "Rules"))[1][0].startswith("at most 2 winners")
    tab_to(page, page.get_by_role("link", name="Compare", exact=True), ["Enter"])
    assert rows(section(page, "In total"))[1][0] == "Cost"


def test_a_rule_that_is_not_touched_comes_back_from_its_menus_as_it_was(visit, service):
    rules = [
        CAP,
        {
            "name": "a",
            "limit": "units",
            "per": ["bidder", "item"],
            "min": "5",
            "max": "95%",
            "item_tag": "north",
        },
        {"name": "b", "limit": "spend", "bidders": ["Eastway", "Northline"], "min": "1.5%", "max": "99%"},
        {"name": "c", "limit": "units", "min": "1", "bids": ["e2"], "items": ["York-Hull"]},
    ]
    page = job_page(visit, service, TENDER | {"rules": rules}, "/scenario")
    press(page, "Few winners")
    solve_as(page, "The same")
    see(page, "This is a what-if")
    assert service.http.get(f"/v1/jobs/{page.url.split('/')[-1]}/auction").json()["rules"][:-1] == rules


def test_the_exact_answer_for_a_rate(visit, service):
    page = job_page(visit, service, TENDER, "?bid=e2")
    press(page, "How much better did its price have to be?")
    # All 40 loads must make up for Eastway's fixed cost and the loss of Quickhaul's package.
    see(page, "Its price had to be 84.49 lower each time.")
    see(page, "At 635.51 it matches or beats the best total. At 635.52 it loses.")
    job_id = page.url.split("/")[-1].split("?")[0]
    assert [job["name"] for job in service.http.get(f"/v1/jobs/{job_id}/jobs").json()["jobs"]] == [
        "With bid e2",
        "Two lanes",
    ]


def random_auction(rng):
    direction = rng.choice(["buy", "sell"])
    items = [{"id": name, "quantity": rng.randint(1, 6), "reserve": rng.randint(5, 30)} for name in "abc"]
    bidders = [
        {"id": name, "fixed_cost": rng.choice([0, 7]), "adjust_percent": rng.choice([0, -3, 12])}
        for name in "XYZ"
    ]
    if direction == "buy" and rng.random() < 0.4:
        bidders[0]["discounts"] = [{"min_spend": 30, "percent": 10}]
    bids = [
        {
            "bidder": rng.choice("XYZ"),
            "items": (bundle := rng.sample("abc", rng.randint(1, 2))),
            "price": str(Decimal(rng.randint(500, 3000)) * len(bundle) * CENT),
            "max_quantity": rng.randint(1, 4),
        }
        for _ in range(7)
    ]
    rules = [{"limit": "winners", "max": 2}] * rng.randint(0, 1)
    return {"direction": direction, "items": items, "bidders": bidders, "bids": bids, "rules": rules}


def test_the_break_even_price_wins_and_a_cent_worse_loses(visit, service):
    """Checked by solving the whole auction at both prices, with no bid required."""
    page, rng, exact = visit(service), random.Random(3), 0
    for _ in range(12):
        auction = random_auction(rng)
        base, sign = (
            bidpack.solve(bidpack.Auction.from_dict(auction)),
            1 - 2 * (auction["direction"] == "buy"),
        )

        def solve_at(at, price, required, auction=auction):
            bids = [bid | {"price": price} if n == at else bid for n, bid in enumerate(auction["bids"])]
            rules = auction["rules"] + [{"limit": "units", "bids": [at], "min": 1}] * required
            return bidpack.solve(bidpack.Auction.from_dict(auction | {"bids": bids, "rules": rules}))

        page.expose_function(
            name := f"solve{rng.getrandbits(40)}",
            lambda at, price, solve=solve_at: solve(at, price, True).to_dict(),
        )
        reserves = {item["id"]: item["reserve"] for item in auction["items"]}
        for at in sorted(set(range(7)) - {int(won.bid) for won in base.winners})[:3]:
            bid = auction["bids"][at] | {"id": str(at)}
            terms = next(entry for entry in auction["bidders"] if entry["id"] == bid["bidder"])
            question = {
                "bid": bid,
                "reserve": str(sum(map(reserves.get, bid["items"]))),
                "terms": terms | {"adjust_percent": str(terms["adjust_percent"])},
                "rules": auction["rules"],
            }
            script = "(m, [asked, base, name, at]) => m.breakEven(asked, base, p => window[name](at, p))"
            found = call(page, "result/break-even", script, [question, base.to_dict(), name, at])
            if found["short"] is not None:
                assert str(at) not in [won.bid for won in solve_at(at, found["short"], False).winners]
            if found["enough"] is not None:
                assert sign * (solve_at(at, found["enough"], True).objective - base.objective) >= 0
            if found["isExact"] and found["short"]:
                assert Decimal(found["enough"]) - Decimal(found["short"]) == sign * CENT
            assert found["isExact"] or found["isHopeless"] or not found["isSteady"]
            exact += found["isExact"]
    assert exact > 20
