import pytest

from tests.app.calls import HARBOUR
from tests.app.dashboard.steps import press, rows, section, see, tab_to
from tests.purchases import CAP, TENDER

pytestmark = pytest.mark.slow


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


def test_a_worker_finds_the_price_at_which_a_rate_would_have_tied(visit, service):
    page = job_page(visit, service, TENDER, "?bid=e2")
    press(page, "At what price would it have won?")
    # All 40 loads must make up for Eastway's fixed cost and the loss of Quickhaul's package.
    see(page, "It would have tied at 635.51 a unit, which is 84.49 less.")
    job_id = page.url.split("/")[-1].split("?")[0]
    assert len(service.http.get(f"/v1/jobs/{job_id}/jobs").json()["jobs"]) == 1
    press(page, "See what changes if it must win")
    see(section(page, "In total"), "With bid e2")


def test_estimated_payments_come_with_a_button_that_settles_them(visit, service):
    job = service.http.post("/v1/jobs?wait=50&payments=vcg&time_limit=0.000001", content=HARBOUR).json()
    page = visit(service, f"#/jobs/{job['id']}")
    see(page, "The payments are estimates, because")
    press(page, "Solve with more time")
    see(section(page, "Result"), "Proven best")
    assert "time_limit" not in page.inner_text("main")


def test_an_unsettled_tie_comes_with_a_button_that_settles_it(visit, service):
    job = service.http.post("/v1/jobs?wait=50", json=TENDER).json()
    # A tie is left unsettled only when time runs short, so the reply is made to say that it was.
    job["result"]["warnings"] = [{"code": "tie_unsettled", "message": "Name a tie_break."}]
    page = visit(service)
    page.route(f"**/v1/jobs/{job['id']}", lambda route: route.fulfill(json=job))
    page.goto(f"/#/jobs/{job['id']}")
    see(page, "Another award may cost exactly the same.")
    press(page, "Settle the tie")
    page.wait_for_url(lambda url: job["id"] not in url)
    settled = service.http.get(f"/v1/jobs/{page.url.split('/')[-1]}?wait=50").json()
    assert (settled["options"]["tie_break"], settled["result"]["ties"]["settled"]) == ("earliest", True)
