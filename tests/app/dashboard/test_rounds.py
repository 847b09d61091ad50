"""A tender in rounds, with an auctioneer and three bidders."""

import pytest

import bidpack
from tests.app.api.auctions.tenders import Tender, rate
from tests.app.dashboard.steps import (
    HOSTILE,
    PHONE,
    fits_its_width,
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

IN_ROUNDS = {"bidding": "rounds", "bidders": [], "rules": []}


def type_rates(page, **prices):
    for lot, price in prices.items():
        page.get_by_label(f"Price per unit (EUR): {lot}").fill(price)
    press(page, "Review and send")


def close_and_solve(desk, number):
    press(desk, f"Close round {number}")
    press(desk, "Close the round")
    see(desk, f"Round {number} has closed. Solve it.")
    press(desk, "Solve")


def open_second_round(tender):
    tender.close()
    tender.open_round(tender.solve()).raise_for_status()


def test_two_rounds_from_the_form_to_the_archive(visit, keyed_service):
    desk = visit(keyed_service, "#/auctions")
    sign_in(desk, keyed_service.create_key("rounds-walk"))
    press(desk, "New auction")
    desk.get_by_label("Name", exact=True).fill("Freight")
    desk.get_by_role("radio", name="Purchase").check()
    desk.get_by_label("Items for sale, or to buy").fill("north * 10\nsouth * 4")
    desk.get_by_label("Currency").fill("EUR")
    desk.get_by_role("radio", name="Several rounds").check()
    for kind in ("Whether it is winning", "Its rank", "The price to win"):
        desk.get_by_role("checkbox", name=kind).check()
    desk.get_by_label("Least improvement").fill("2%")
    desk.get_by_label("Sealed").check()
    press(desk, "Open for bids")
    see(desk, "Round 1 open, sealed")
    press(desk, "Invite bidders")
    desk.get_by_role("textbox", name="Bidders").fill(f"Acme\nBorealis\n{HOSTILE}")
    press(desk, "Make the links")
    links = [desk.get_by_role("textbox", name=name).input_value() for name in ("Acme", "Borealis", "<img")]
    press(desk, "Done")
    acme = open_link(visit, keyed_service, links[0])
    phone = open_link(visit, keyed_service, links[1], viewport=PHONE)
    third = open_link(visit, keyed_service, links[2])

    see(section(acme, "How the rounds work"), "a changed price must be at least 2% lower")
    for page, north, south in ((acme, "50", "90"), (phone, "60", "80"), (third, "70", "95")):
        type_rates(page, north=north, south=south)
        send(page)
        see(page, "You can replace or withdraw any")
    close_and_solve(desk, 1)
    press(desk, "Open the next round")
    desk.get_by_role("checkbox", name="<img").uncheck()
    press(desk, "Open round 2")
    see(desk, "The bidders' feedback on round 1 is complete.")
    assert rows(section(desk, "Rounds"))[0][1:] == [
        "Acme 500.00 with 1 bid Borealis 320.00 with 1 bid",
        "820.00",
    ]

    third.reload()
    for page in (acme, phone):
        page.reload()
        see(section(page, "Your bids"), "Price to win")
        assert not page.get_by_role("button", name="Withdraw").count()
    assert [row[3] for row in rows(section(acme, "Your bids"))] == [
        "Winning Rank 1",
        "Not winning Rank 2 Price to win 78.40",
    ]
    assert "Borealis" not in acme.content() and "Best price" not in acme.content()
    see(third, "a shortlist that you are not on")
    assert not third.locator("main input").count() and not third.get_by_role("button", name="Improve").count()

    refusals = {"": "Your price for “south” binds", "91": "worse price than 90", "89": "by less than 2%"}
    for price, refusal in refusals.items():
        type_rates(acme, south=price)
        see(acme.get_by_role("alert"), refusal)
    type_rates(acme, south="78")
    see(acme.get_by_role("dialog"), "Bids bind.")
    send(acme)

    improve = phone.get_by_role("button", name="Improve bid Borealis:1")
    tab_to(phone, improve, ["Enter"])
    assert phone.get_by_label("New price per unit").input_value() == "49"
    phone.keyboard.press("Enter")
    see(section(phone, "Your bids"), "You have reached that since")
    assert fits_its_width(phone)

    close_and_solve(desk, 2)
    press(desk, "Publish as the award")
    press(desk, "Publish")
    see(desk, "Published as the award")
    for page, paid in ((acme, "312.00"), (phone, "490.00")):
        page.reload()
        see(section(page, "Your outcome"), paid)
    desk.get_by_role("link", name="Its auction").click()
    assert bidpack.verify_archive(saved(desk, "Archive")).valid
    assert [page.locator("main img").count() for page in (desk, third)] == [0, 0]


def test_price_breaks_are_improved_without_a_withdrawal(visit, keyed_service):
    tender = Tender(keyed_service, **IN_ROUNDS, currency="EUR")
    acme = tender.invite("Acme")
    acme.add(rate("north", 50, breaks=[{"min_quantity": 6, "price": 45}]), rate("south", 80, 4))
    open_second_round(tender)
    page = open_link(visit, keyed_service, acme.invitation["url"])
    methods = []
    page.on("request", lambda request: methods.append(request.method))
    see(page, "Bidders are not told how their bids stand.")
    type_rates(page, north="48")
    send(page)
    see(section(page, "Your bids"), "48.00")
    assert sorted(row[2] for row in rows(section(page, "Your bids"))) == [
        "45.00 per unit",
        "48.00 per unit",
        "80.00 per unit",
    ]

    press(page, "Price breaks or a charge: north")
    press(page, "Remove this price break")
    press(page, "Done")
    type_rates(page, north="40")
    see(page.get_by_role("alert"), "would be withdrawn")
    assert "DELETE" not in methods


def test_the_auctioneer_strikes_a_bid_and_opens_a_round_from_a_scenario(visit, keyed_service):
    tender = Tender(keyed_service, **IN_ROUNDS, feedback=["winning", "best_price"])
    acme, borealis = tender.invite("Acme"), tender.invite("Borealis")
    acme.add(rate("north", 50), rate("south", 8, 4))
    borealis.add(rate("north", 60))
    open_second_round(tender)
    desk = visit(keyed_service, f"#{tender.url.removeprefix('/v1')}")
    sign_in(desk, tender.key)
    press(desk, "Strike bid Acme:2")
    press(desk, "Strike bid")
    see(desk, "The bid is struck.")
    press(desk, "Close round 2")
    press(desk, "Close the round")
    see(desk, "Round 2 has closed. Solve it.")
    desk.get_by_text("What if some had not bid?").click()
    desk.get_by_label("Bidders to leave out").fill("Acme")
    press(desk, "Solve the what-if")
    press(desk, "Open the next round")
    see(desk.get_by_role("dialog"), "This is a scenario")
    desk.get_by_label("Closes at").fill("2127-01-05T12:00")
    press(desk, "Open round 3")
    see(desk, "Round 3 open")
    assert [row[1:] for row in rows(section(desk, "Rounds"))] == [
        ["Borealis 600 with 1 bid", "600"],
        ["Acme 532 with 2 bids", "532"],
    ]
    page = open_link(visit, keyed_service, borealis.invitation["url"])
    see(section(page, "Lots"), "Round 2: Winning · Best price")
    see(page.get_by_role("timer"), "days")


def test_a_sealed_round_shows_progress_and_strikes_a_bid_by_its_id(visit, keyed_service):
    tender = Tender(keyed_service, **IN_ROUNDS, sealed=True, feedback=["price_to_win"])
    acme = tender.invite("Acme")
    acme.add(rate("north", 50), rate("south", 8, 4))
    open_second_round(tender)
    progress = {"progress": {"done": 1, "total": 2}}
    unfinished = [
        {"id": "Acme:1", "price_to_win": "45", "exact": False},
        {"id": "Acme:2", "price_to_win": None},
    ]
    page = visit(keyed_service, "bid")
    page.route("**/feedback?*", lambda route: route.fulfill(json={"bids": unfinished} | progress))
    page.goto(acme.invitation["url"])
    for text in ("1 of 2 are exact", "Price to win 45 (not exact)", "Price to win to come"):
        see(section(page, "Your bids"), text)
    page.get_by_label("Price per unit: north").fill("44")
    page.unroute("**/feedback?*")
    page.get_by_role("progressbar").wait_for(state="detached")
    assert [row[3] for row in rows(section(page, "Your bids"))] == ["No price to win"] * 2
    assert page.evaluate("document.activeElement.value") == "44"

    desk = visit(keyed_service, f"#{tender.url.removeprefix('/v1')}")
    desk.route("**/rounds", lambda route: route.fulfill(json={"rounds": []} | progress))
    sign_in(desk, tender.key)
    see(section(desk, "Rounds"), "1 of 2 are exact")
    press(desk, "Strike a bid")
    desk.get_by_label("The bid's id").fill("Acme:2")
    press(desk, "Strike bid")
    see(desk, "The bid is struck.")
    assert acme.ids() == ["Acme:1"]
