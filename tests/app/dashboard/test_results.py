import pytest

from benchmarks.generators import generate
from tests.app.calls import HARBOUR, solved
from tests.app.dashboard.steps import press, rows, saved, section, see

MARKUP = "<img src=x onerror=alert(1)>"


def test_any_bid_can_be_found_and_its_loss_explained(visit, service):
    page = visit(service, f"#/jobs/{solved(service.http, HARBOUR)['id']}")
    inquiry = section(page, "Why did a bid lose?")
    search = inquiry.get_by_role("searchbox")

    search.fill("DUNE-2")
    see(inquiry, "It is 1,500.00 below its reserves, which are 9,000.00.")
    search.fill("no such thing")
    see(inquiry, "No bid matches")

    search.fill("acme")
    inquiry.locator(".match", has_text="acme-1").click()
    page.wait_for_url("**?bid=acme-1")
    page.reload()
    see(inquiry, "It collides with 2 winning bids worth 136,500.00.")
    assert sorted(rows(inquiry)) == [
        ["Acme Freight bid acme-2", "crane 1 With other items too Same bidder, either-or", "52,500.00"],
        ["Dune Bulk bid dune-1", "deep berth crane 2", "84,000.00"],
    ]
    see(section(page, "Who gets what").get_by_role("listitem").filter(has_text="Unsold"), "slipway")


def test_names_stay_text_and_amounts_exact_on_a_phone(visit, service):
    long = "W" * 200
    bids = [
        {"id": MARKUP, "bidder": MARKUP, "items": [MARKUP], "price": "9007199254740993.01"},
        {"id": long, "bidder": long, "items": [MARKUP], "price": "9007199254740993.01"},
        {"id": "small", "bidder": long, "items": [long], "price": "0.2"},
    ]
    auction = {"name": MARKUP, "bids": bids}
    job = solved(service.http, auction, payments="vcg", item_shares=True)
    opened = service.http.post("/v1/auctions", json=auction).json()
    page = visit(service, viewport={"width": 360, "height": 740})
    for fragment, text in (
        (f"jobs/{job['id']}", "An earlier bid offers the same price"),
        (f"jobs/{job['id']}?bid=small", "9,007,199,254,740,993.21"),
        ("jobs", MARKUP),
        (f"auctions/{opened['id']}", "9,007,199,254,740,993.01"),
        ("auctions", MARKUP),
    ):
        page.goto(f"/#/{fragment}")
        see(page, text)
        see(page, MARKUP)
        assert page.locator("main img").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), fragment


@pytest.mark.slow
def test_ten_thousand_winners_make_a_small_page(visit, service):
    bids = [{"bidder": f"Buyer {n}", "items": [f"plot {n}"], "price": f"{n}.1"} for n in range(10_000)]
    page = visit(service, f"#/jobs/{solved(service.http, {'bids': bids})['id']}")
    winners = section(page, "Winners")
    press(winners, "Next page")
    see(winners, "of 10,000")
    assert rows(winners)[0][0] == "Buyer 10"
    winners.get_by_role("searchbox").fill("plot 9999")
    see(winners, "9,999.10")
    see(winners, "49,996,000.00")
    assert page.locator("*").count() < 1500

    mosaic = page.locator("canvas")
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        mosaic.press(key)
    see(section(page, "Why did a bid lose?"), "Bid 1 by Buyer 1")


def test_the_theme_follows_the_system_until_it_is_switched(visit, service):
    page = visit(service, color_scheme="dark")

    def is_dark():
        return (
            page.evaluate("getComputedStyle(document.documentElement).backgroundColor") == "rgb(16, 20, 19)"
        )

    assert is_dark()
    press(page, "Switch between light and dark")
    page.reload()
    assert not is_dark()


def test_a_claim_is_not_called_proven(visit, service):
    job = solved(service.http, generate("dense", 60, 250).to_dict())
    page = visit(service, f"#/jobs/{job['id']}")
    see(section(page, "Result"), "Best by search")
    see(section(page, "Certificate"), "Claimed by the solver, not proven")
    assert "Proven best" not in page.inner_text("main")
    assert saved(page, "All for an auditor").startswith(b"PK")
