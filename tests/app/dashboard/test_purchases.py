import json

import pytest

from tests.app.calls import HARBOUR, solved, submit
from tests.app.dashboard.steps import press, rows, section, see
from tests.app.dashboard.test_results import MARKUP
from tests.purchases import INFEASIBLE, TENDER, hard_tender
from tests.release.stored_format import stored


def test_a_tender_shows_its_cost_splits_and_rules_on_a_phone(visit, service):
    tender = json.loads(json.dumps(TENDER).replace("Quickhaul", MARKUP))
    job = solved(service.http, tender, rule_costs=True)
    page = visit(service, f"#/jobs/{job['id']}?bid=e1", viewport={"width": 360, "height": 740})
    for text in ("Purchase: the lowest total wins", "134,800.50", "10,799.50", "a fixed cost of 500"):
        see(page, text)
    lot, won_by, *_ = rows(section(page, "Award by lot"))[0]
    assert lot == "Leeds-York 120 units"
    assert won_by.startswith(f"Northline 112 at 900.00 per unit {MARKUP} 8 in a package Baseline 980.00")
    assert rows(section(page, "Rules")) == [
        ["no one over 70% Binds At most 70% of the units", "112 Northline", "800.50"]
    ]
    assert page.locator("main img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_results_without_an_allocation_say_why(visit, service):
    infeasible, unknown = (
        solved(service.http, INFEASIBLE),
        solved(service.http, hard_tender("exact"), time_limit=0.05),
    )
    page = visit(service, f"#/jobs/{infeasible['id']}")
    see(section(page, "The conflict"), infeasible["result"]["conflict"]["message"])
    page.goto(f"/#/jobs/{unknown['id']}")
    see(page, "No allocation was found, though one may exist")
    page.goto("/#/jobs")
    see(page, "Infeasible")
    see(page, "None found")


@pytest.mark.slow
def test_a_running_tender_closes_in_on_a_lower_bound(visit, service):
    page = visit(service, f"#/jobs/{submit(service.http, hard_tender(), time_limit=50, threads=1)}")
    see(page, "less is possible")
    see(page, "Lower bound")
    press(page, "Stop and keep the best")
    see(section(page, "Result"), "can come to less than")


def test_an_open_tender_shows_its_terms_and_is_solved_without_a_rule(visit, service):
    page = visit(service, f"#/auctions/{service.http.post('/v1/auctions', json=TENDER).json()['id']}")
    assert rows(section(page, "Lots"))[1] == ["York-Hull baseline 700", "40", "\N{EN DASH}"]
    see(section(page, "Bids"), "10 to 120 units")
    see(section(page, "Bids"), "40 \N{MULTIPLICATION SIGN} York-Hull")
    page.get_by_text("What if a bid or a rule").click()
    page.get_by_label("no one over 70%").uncheck()
    press(page, "Solve the what-if")
    see(section(page, "Result"), "134,000")


def test_the_freight_example_is_solved_with_the_cost_of_each_rule(visit, service):
    page = visit(service)
    page.get_by_role("button", name="Freight tender").click()
    press(page, "Solve")
    see(section(page, "Rules"), "Its cost")
    assert len(rows(section(page, "Award by lot"))) == 6


def test_a_result_stored_by_the_first_release_still_shows(visit, service):
    job = solved(service.http, HARBOUR)
    replies = stored(1)["replies"]
    old = next(reply for reply in replies.values() if reply.get("status") == "succeeded")
    page = visit(service)
    page.route(f"**/jobs/{job['id']}", lambda route: route.fulfill(json=job | {"result": old["result"]}))
    page.route("**/auction", lambda route: route.fulfill(json=replies[f"/v1/jobs/{old['id']}/auction"]))
    page.goto(f"/#/jobs/{job['id']}")
    see(section(page, "Winners"), "183,750.50")
    see(section(page, "Why did a bid lose?"), "It collides with")
