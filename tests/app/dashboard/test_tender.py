"""An auctioneer and two bidders, side by side."""

import io
import json
from datetime import datetime, timedelta

import openpyxl
import pytest

import bidpack
from tests.app.api.auctions.tenders import Tender, in_seconds, rate
from tests.app.dashboard.steps import (
    HOSTILE,
    as_file,
    choose,
    open_link,
    press,
    rows,
    saved,
    section,
    see,
    send,
    sign_in,
    tab_to,
)

pytestmark = pytest.mark.slow

LOTS = b"""Lane,Annual loads,Current rate,Region
Leeds-York,120,980,north
York-Hull,40,700,north
Luton-Dover,60,1480,south
"""


def enter(page, name):
    tab_to(page, page.get_by_role("button", name=name, exact=True), ["Enter"])


def test_a_tender_from_the_lots_to_the_award(visit, keyed_service):
    desk = visit(keyed_service, "#/auctions")
    sign_in(desk, keyed_service.create_key("tender-walk"))
    press(desk, "New auction")
    desk.get_by_label("Name", exact=True).fill("Freight 2027")
    desk.get_by_role("radio", name="Purchase").check()
    desk.get_by_label("Or a sheet of lots").set_input_files(as_file("lots.csv", LOTS))
    desk.get_by_label("Closes at").fill(f"{datetime.now() + timedelta(days=3):%Y-%m-%dT%H:%M}")
    desk.get_by_label("Currency").fill("EUR")
    desk.get_by_label("Sealed").check()
    press(desk, "Open for bids")
    see(desk, "The bids are sealed")
    press(desk, "Invite bidders")
    desk.get_by_role("textbox", name="Bidders").fill(f"Northline\n{HOSTILE}")
    press(desk, "Make the links")
    links = [desk.get_by_role("textbox", name=name).input_value() for name in ("Northline", "<img")]
    press(desk, "Done")
    north, rival = (open_link(visit, keyed_service, link) for link in links)
    sent = []
    north.on("request", lambda request: sent.append(request.url + request.headers.get("referer", "")))

    see(north, "2 days 23 h left")
    north.get_by_label("Price per unit (EUR): Leeds-York").fill("900")
    north.get_by_label("Fewest units: Leeds-York").fill("130")
    north.get_by_label("Price per unit (EUR): York-Hull").fill("650")
    press(north, "Review and send")
    see(north, "“Leeds-York”: the fewest units is 130")
    north.get_by_label("Fewest units: Leeds-York").fill("10")
    press(north, "Review and send")
    assert rows(north.get_by_role("dialog"))[0] == ["Leeds-York 10 to 120 units", "900.00 per unit"]
    send(north)
    see(north, "holds 2 bids of yours")
    north.get_by_label("Price per unit (EUR): Leeds-York").fill("890.50")
    north.get_by_label("Price per unit (EUR): York-Hull").fill("")
    press(north, "Review and send")
    see(north, "Your price is withdrawn for")
    send(north)
    see(north, "holds 1 bid of yours")
    press(north, "Add a package")
    for lot in ("York-Hull", "Luton-Dover"):
        choose(north, "Lots in the package", lot)
    north.get_by_label("Price for all of it").fill("120000")
    press(north, "Review")
    see(north, "Send these bids?")
    send(north)
    see(north, "holds 2 bids of yours")
    receipt = json.loads(saved(north, "Save the receipt"))

    workbook = openpyxl.load_workbook(io.BytesIO(saved(rival, "Download the bid sheet")))
    for row, price in enumerate((950, 660, 1400), 2):
        workbook["Bids"].cell(row, 4, price)
    workbook.save(filled := io.BytesIO())
    rival.locator("[data-drop]").set_input_files(as_file("filled.xlsx", filled.getvalue()))
    see(rival, "3 bids found")
    send(rival)
    see(rival, "holds 3 bids of yours")
    assert "Northline" not in rival.content() and "980" not in rival.inner_text("table")

    desk.reload()
    assert [row[1:3] for row in rows(section(desk, "Invitations"))] == [["Has bid", "2"], ["Has bid", "3"]]
    press(desk, "Close bidding")
    press(desk, "Close for good")
    assert receipt["sha256"] in saved(desk, "Log").decode()
    north.reload()
    see(north, "The bidding has closed")
    press(desk, "Solve")
    press(desk, "Publish as the award")
    press(desk, "Publish")
    see(desk, "Published as the award")
    for page, paid in ((north, "106,860"), (rival, "110,400")):
        page.reload()
        see(section(page, "Your outcome"), paid)
    assert "110,400" not in north.inner_text("body")
    assert sent and not any("bpi_" in text for text in sent)
    assert [page.locator("main img").count() for page in (desk, north, rival)] == [0, 0, 0]


def test_the_page_closes_at_the_deadline_whatever_the_devices_clock_says(visit, keyed_service):
    page = visit(keyed_service, "bid")
    see(page, "This link does not work")
    page.clock.set_system_time(datetime(2020, 1, 1))
    acme = Tender(keyed_service, closes_at=in_seconds(6)).invite("Acme")
    page.goto(acme.invitation["url"])
    see(page, "0 min")
    see(page, "The bidding has closed")


def test_many_lots_keep_what_is_typed_until_a_link_is_revoked(visit, keyed_service):
    lots = [{"id": f"Lane {number}", "quantity": 9} for number in range(2000)]
    tender = Tender(keyed_service, items=lots)
    acme = tender.invite("Acme")
    acme.add(*(rate(lot["id"], 5, 9) for lot in lots[1:]))
    page = open_link(visit, keyed_service, acme.invitation["url"], viewport={"width": 375, "height": 740})
    page.get_by_label("Price per unit: Lane 0", exact=True).fill("7")
    page.get_by_label("Filter lots").fill("lane 1999")
    page.get_by_label("Price per unit: Lane 1999", exact=True).fill("4")
    see(page, "2 changes not sent yet")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    press(page, "Review and send")
    see(page, "Send these bids?")
    send(page)
    see(page, "holds 2,000 bids of yours")
    assert [(bid["id"], bid["price"]) for bid in acme.bids()[-2:]] == [("Acme:2000", "7"), ("Acme:1999", "4")]
    tender.http.delete(f"{tender.url}/invitations/{acme.invitation['id']}")
    page.reload()
    see(page, "This link does not work")


def test_a_bidder_needs_only_the_keyboard(visit, keyed_service):
    lots = [{"id": f"Lane {number}", "quantity": 9} for number in range(2000)]
    acme = Tender(keyed_service, items=lots).invite("Acme")
    page = open_link(visit, keyed_service, acme.invitation["url"])

    tab_to(page, page.get_by_label("Price per unit: Lane 1", exact=True), "75")
    enter(page, "Review and send")
    enter(page, "Send")
    see(page, "holds 1 bid of yours")
    enter(page, "Add a package")
    for lot in ("Lane 7", "Lane 1999"):
        tab_to(page, page.get_by_label("Lots in the package", exact=True), [*lot, "Enter"])
    tab_to(page, page.get_by_label("Price for all of it"), "900")
    enter(page, "Review")
    enter(page, "Send")
    see(page, "holds 2 bids of yours")
    assert [bid["price"] for bid in acme.bids()] == ["75", "900"]


def test_an_auctioneer_invites_and_settles_two_currencies_by_keyboard(visit, keyed_service):
    tender = Tender(keyed_service)
    tender.invite("Acme").post(b"lot,unit price\nnorth,8 USD\n")
    tender.invite("Cove").post(b"lot,unit price\nnorth,9 EUR\n")
    page = visit(keyed_service, f"#/auctions/{tender.created['id']}")
    sign_in(page, tender.key)

    enter(page, "Invite bidders")
    tab_to(page, page.get_by_role("dialog").get_by_role("textbox", name="Bidders"), "Dale")
    enter(page, "Make the links")
    assert "bpi_" in page.get_by_role("textbox", name="Dale").input_value()
    enter(page, "Done")
    enter(page, "Solve")
    see(page, "bids came in EUR and USD")
    tab_to(page, page.get_by_label("Take at face value: bids in USD and EUR"), ["Space"])
    enter(page, "Solve")
    see(page, "were taken at face value")


def test_an_amendment_a_late_upload_and_the_archive(visit, keyed_service):
    tender = Tender(keyed_service, closes_at=in_seconds(3600))
    acme = tender.invite("Acme")
    acme.add(rate("south", 5, 4))
    bidder = open_link(visit, keyed_service, acme.invitation["url"])
    bidder.clock.install()
    bidder.reload()
    bidder.get_by_label("Price per unit: north").fill("7")

    desk = visit(keyed_service, f"#/auctions/{tender.created['id']}")
    sign_in(desk, tender.key)
    press(desk, "Amend")
    dialog = desk.get_by_role("dialog")
    dialog.get_by_label("New deadline").fill(f"{datetime.now() - timedelta(days=1):%Y-%m-%dT%H:%M}")
    press(dialog, "Amend")
    see(desk, "a deadline never moves earlier")
    dialog.get_by_label("New deadline").fill(f"{datetime.now() + timedelta(days=3):%Y-%m-%dT%H:%M}")
    dialog.get_by_label("Lots to add or change").fill("north * 12\neast * 3 = 50")
    dialog.get_by_label("Lots to remove").fill("south")
    dialog.get_by_label("Note to the bidders").fill(HOSTILE)
    press(dialog, "Amend")
    see(section(desk, "Amendments"), "That withdrew 1 bid.")

    bidder.clock.fast_forward(15_000)
    see(bidder, "That withdrew some of your bids")
    see(bidder, "2 days 23 h left")
    see(section(bidder, "Amendments"), HOSTILE)
    see(section(bidder, "Amendments"), "units from 10 to 12")
    see(section(bidder, "Withdrawn by an amendment"), "The lot 'south' was removed.")
    assert bidder.get_by_label("Price per unit: north").input_value() == "7"
    press(bidder, "Review and send")
    send(bidder)
    see(bidder, "holds 1 bid of yours")
    receipt = json.loads(saved(bidder, "Save the receipt"))

    tender.close()
    acme.post([rate("north", 6)])
    bidder.reload()
    see(bidder, "What you last sent came too late.")
    desk.reload()
    assert bidpack.verify_archive(saved(desk, "Archive"), [receipt]).receipts[0].standing == 1
