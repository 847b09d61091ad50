import json
import re

import pytest

import bidpack
from benchmarks.generators import generate
from tests.app.calls import get
from tests.app.dashboard.steps import drop, press, rows, saved, section, see

SHEET = "Bidder,Items,Price\nAcme,north,8\nBorealis,south,6\nCove,north;south,10\n"


def job_of(service, page):
    return get(service.http, re.search(r"#/jobs/(\w+)", page.url)[1])


def test_from_a_dropped_sheet_to_core_payments_and_downloads(visit, service):
    page = visit(service)
    drop(page, "berths.csv", SHEET)
    see(page, "Prices from")
    page.get_by_role("radio", name=re.compile("^Core")).check()
    page.get_by_label("1 min").check()
    press(page, "Solve")

    see(section(page, "Result"), "Proven best")
    assert page.title() == "berths · bidpack"
    assert job_of(service, page)["options"]["time_limit"] == 60
    assert rows(section(page, "Winners")) == [["Acme", "0", "north", "8"], ["Borealis", "1", "south", "6"]]
    payments = section(page, "Payments")
    assert rows(payments) == [["Acme", "10", "8", "4", "2", "6"], ["Borealis", "10", "6", "2", "2", "4"]]
    assert payments.locator("table").last.inner_text().split()[-5:] == ["Cove", "2", "Acme", "Borealis", "10"]
    see(section(page, "Certificate"), "Verified")

    assert saved(page, "Excel").startswith(b"PK")
    assert b"Borealis" in saved(page, "CSV")
    result = json.loads(saved(page, "Result"))
    assert json.loads(saved(page, "Certificate")) == result["certificate"]
    assert bidpack.verify(bidpack.read(saved(page, "Auction")), result).valid


def test_wrong_rows_are_listed_and_an_ambiguity_can_be_settled(visit, service):
    page = visit(service)
    drop(page, "wrong.csv", "bidder,items,price\nA,x,12\nB,,5\nC,y,-4\n")
    see(page, "2 problems in this file")
    assert [where.split(",")[0] for where, _ in rows(page)] == ["line 3", "line 4"]
    assert section(page, "The sheet").locator("td.marked").count() == 2
    assert page.get_by_role("button", name="Solve").is_disabled()

    drop(page, "ambiguous.csv", "bidder;items;price\nA;x;1,200\n")
    press(section(page, "Question"), "It means 1.200")
    press(page, "Solve")
    see(section(page, "Result"), "1.20")


def test_a_long_search_draws_its_chart_and_stops_with_its_best(visit, service):
    page = visit(service)
    page.get_by_role("button", name="Rail freight slots").click()
    see(page, "UTF-8")
    page.get_by_label("10 min").check()
    press(page, "Solve")
    see(section(page, "Progress"), re.compile(r"At most [\d.]+% more is possible"))
    curve = page.locator("path.best")
    page.locator(f'path.best:not([d="{curve.get_attribute("d")}"])').wait_for(state="attached")
    press(page, "Stop and keep the best")

    see(section(page, "Result"), "The search was stopped early")
    job = job_of(service, page)
    assert job["status"] == "cancelled"
    assert page.locator(".total dd").inner_text() == f"{int(job['result']['revenue']):,}"


def nearly_settled():
    """One lot outweighs a part that takes very long to prove, so the gap is tiny and stays open."""
    bids = generate("triples", 300, 2000).to_dict()["bids"]
    return json.dumps({"bids": [*bids, {"id": "estate", "items": ["estate"], "price": 10**11}]})


def test_the_form_offers_to_stop_within_a_tiny_gap(visit, service):
    page = visit(service)
    drop(page, "estate.json", nearly_settled())
    page.get_by_label("10 min").check()
    page.get_by_label("Stop within 0.01% of the best").check()
    press(page, "Solve")

    see(section(page, "Result"), "The search came as close as was asked")
    see(section(page, "Certificate"), "Partly verified")
    job = job_of(service, page)
    assert job["options"]["gap"] == 0.0001 and 0 < job["result"]["gap"] <= 0.0001
    page.goto(f"{page.url}/scenario")
    assert page.get_by_label("Stop within 0.01% of the best").is_checked()


@pytest.mark.slow
def test_a_running_search_offers_to_stop_once_the_gap_is_tiny(visit, service):
    page = visit(service)
    drop(page, "estate.json", nearly_settled())
    page.get_by_label("10 min").check()
    press(page, "Solve")
    see(section(page, "Progress"), "so you need not wait")
    press(page, "Stop within 0.01%")

    see(section(page, "Result"), "At most 0.01% more is possible")
    assert job_of(service, page)["options"]["gap"] == 0


def test_a_post_whose_answer_is_lost_makes_one_job(visit, service):
    page, made = visit(service), []

    def lose_the_answer(route):
        made.append(service.http.post(route.request.url, **_as_sent(route.request)).json()["id"])
        route.abort()

    def _as_sent(request):
        return {"files": {"file": SHEET}, "headers": {"Idempotency-Key": request.headers["idempotency-key"]}}

    drop(page, "once.csv", SHEET)
    see(page, "Prices from")
    page.route("**/v1/jobs?time_limit*", lose_the_answer, times=1)
    press(page, "Solve")
    see(page, "The service does not answer")
    press(page, "Solve")
    see(section(page, "Result"), "Proven best")
    assert [job_of(service, page)["id"]] == made


def test_the_keyboard_is_enough(visit, service):
    page = visit(service)

    def tab_to(text):
        for _ in range(30):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.innerText").startswith(text):
                return page.keyboard.press("Enter")
        raise AssertionError(f"Tab never reaches {text!r}")

    see(page, "Or try an example")
    tab_to("Harbour berths")
    see(page, "UTF-8")
    tab_to("Solve")
    see(section(page, "Result"), "183,750.50")
    tab_to("cold store")
    see(section(page, "Why did a bid lose?"), "It wins all that it bid for")
