"""Live bidding, with a board and three bidders."""

import json

import pytest

from tests.app.api.auctions.calls import bid
from tests.app.api.auctions.tenders import Tender, in_seconds, rate
from tests.app.dashboard.relay import Relay
from tests.app.dashboard.steps import (
    HOSTILE,
    PHONE,
    fits_its_width,
    open_link,
    press,
    rows,
    section,
    see,
    sign_in,
    tab_to,
)

pytestmark = pytest.mark.slow

PROJECTOR = {"width": 1920, "height": 1080}
SALE = {"direction": "sell", "items": ["a", "b", "c"], "bidders": [], "rules": [], "bidding": "live"}
LOST = "The connection is lost."


def pick(page, *lots):
    for lot in lots:
        section(page, "Place a bid").get_by_role("checkbox", name=lot).check()


def place(page, price=None):
    """At the quoted price, unless another is given."""
    if price:
        page.get_by_label("Your price").fill(price)
    press(page, "Review the bid")
    see(page.get_by_role("dialog"), "Bids bind.")
    press(page, "Place the bid")
    page.get_by_role("dialog").wait_for(state="detached")


def open_board(visit, service, tender):
    board = visit(service, f"#{tender.url.removeprefix('/v1')}/board", viewport=PROJECTOR)
    sign_in(board, tender.key)
    return board


def tiles(board):
    return [" ".join(text.split()) for text in board.get_by_role("listitem").all_inner_texts()]


def test_a_live_sale_from_the_form_to_the_award(visit, keyed_service):
    desk = visit(keyed_service, "#/auctions", viewport=PROJECTOR)
    sign_in(desk, keyed_service.create_key("live-walk"))
    press(desk, "New auction")
    desk.get_by_label("Name", exact=True).fill("Hill farm")
    desk.get_by_label("Items for sale, or to buy").fill("Meadow = 100\nOrchard = 100\nWood = 100")
    desk.get_by_label("Sealed").check()
    desk.get_by_role("radio", name="Live").check()
    desk.get_by_label("Least improvement").fill("10")
    press(desk, "Open for bids")
    press(desk, "Invite bidders")
    desk.get_by_role("textbox", name="Bidders").fill(f"Acme\nBorealis\n{HOSTILE}")
    press(desk, "Make the links")
    links = [desk.get_by_role("textbox", name=name).input_value() for name in ("Acme", "Borealis", "<img")]
    press(desk, "Done")
    desk.get_by_role("link", name="Board").click()
    acme = open_link(visit, keyed_service, links[0])
    phone = open_link(visit, keyed_service, links[1], viewport=PHONE)
    third = open_link(visit, keyed_service, links[2])
    see(acme, "You have no bid yet")
    see(third, "You have no bid yet")
    idle = []
    third.on("request", lambda request: idle.append(request.url))

    pick(acme, "Meadow", "Orchard")
    place(acme, "500")
    see(acme, "Your bid leads")
    pick(phone, "Meadow")
    see(phone, "410 or more")
    place(phone, "300")
    see(phone, "Your bid does not lead")
    see(desk, "1 leading bid")
    assert tiles(desk) == ["Meadow 500 Package A, 2 lots", "Orchard 500 Package A, 2 lots", "Wood Open"]
    assert idle == []

    tab_to(third, third.get_by_role("checkbox", name="Orchard"), ["Space"])
    see(third, "210 or more")
    tab_to(third, third.get_by_label("Your price"), ["Enter"])
    tab_to(third, third.get_by_role("button", name="Place the bid"), ["Enter"])
    see(phone, "Your bid leads")
    see(acme, "Your bid does not lead")
    assert fits_its_width(phone)

    press(acme, "Improve bid Acme:1")
    see(acme, "520 or more")
    press(desk, "Floor bid")
    desk.get_by_role("combobox", name="Bidder").fill("Borealis")
    desk.get_by_role("checkbox", name="Meadow").check()
    desk.get_by_label("Price for all of them").fill("350")
    press(desk, "Enter the bid")
    see(phone, "1 of your 2 bids leads")
    see(section(phone, "Your bids"), "350")
    see(acme, "Out of date: the bids have changed since.")
    press(acme.get_by_role("dialog"), "Quote again")
    see(acme, "570 or more")
    press(acme, "Send")
    see(acme, "Your bid leads")
    see(section(acme, "Your bids"), "570")
    assert [row[2:4] for row in rows(section(acme, "Your bids"))] == [["570 for all", "Leading"]]
    assert "Borealis" not in acme.content() and not acme.get_by_role("button", name="Withdraw").count()

    pick(third, "Wood")
    place(third, "120")
    see(desk, "690")
    assert "Acme" not in desk.content()
    desk.get_by_label("Show names").click()
    see(desk, HOSTILE)
    assert tiles(desk)[1:] == ["Orchard 570 Package A, 2 lots Acme", f"Wood 120 {HOSTILE}"]
    assert not desk.locator("main img").count()

    desk.get_by_role("link", name="The auction").click()
    press(desk, "Close bidding")
    press(desk, "Close for good")
    see(phone, "The bidding has closed")
    press(desk, "Solve")
    press(desk, "Publish as the award")
    press(desk, "Publish")
    see(section(acme, "Your outcome"), "570")
    see(phone, "Nothing was awarded to you")


def test_a_live_purchase_by_the_unit_with_a_close_that_moves(visit, keyed_service):
    items = [{"id": "north", "quantity": 10, "reserve": "88.375"}, {"id": "south", "quantity": 4}]
    settings = {"direction": "buy", "items": items, "min_improvement": "10%", "extend_seconds": 1800}
    tender = Tender(keyed_service, **SALE | settings, closes_at=in_seconds(600))
    acme, borealis = tender.invite("Acme"), tender.invite("Borealis")
    page = open_link(visit, keyed_service, acme.invitation["url"], viewport=PHONE)
    board = open_board(visit, keyed_service, tender)
    for view in (page, board):
        see(view, "Closes")
    borealis.add(rate("north", 50))
    for view in (page, board):
        see(view, "Extended to")
        see(view.get_by_role("timer"), "29 min")

    pick(page, "south")
    see(page, "Any price would lead")
    press(page, "Clear")
    pick(page, "north")
    page.get_by_label("Most units").fill("6")
    see(page, "45 or less")
    page.get_by_label("Your price per unit").fill("46")
    press(page, "Review the bid")
    see(page.get_by_role("alert"), "45 or less")
    place(page, "45")
    see(page, "Your bid leads")
    see(board, "470")
    assert tiles(board) == [
        "north 10 units 50 per unit, for 4 units 45 per unit, for 6 units",
        "south 4 units Open",
    ]
    assert "88.375" not in page.content() + board.content()
    assert fits_its_width(page)


def test_pages_say_when_the_connection_is_lost_and_catch_up(visit, keyed_service):
    tender = Tender(keyed_service, **SALE)
    acme, borealis = tender.invite("Acme"), tender.invite("Borealis")
    acme.add(bid("a", 5))
    with Relay(keyed_service) as network:
        page = open_link(visit, network, acme.invitation["url"], viewport=PHONE)
        board = open_board(visit, network, tender)
        see(page, "Your bid leads")
        see(board, "1 leading bid")
        pick(page, "b")
        page.get_by_label("Your price").fill("7")

        network.cut()
        for view in (page, board):
            see(view.get_by_role("alert"), LOST)
        borealis.add(bid("a", 6))
        tender.add(bid("c", 1, bidder="Acme"))
        page.clock.install()
        network.mend()
        see(page, "1 of your 2 bids leads")
        see(section(page, "Your bids"), "holds 2 bids")
        see(board, "2 leading bids")
        assert LOST not in page.content() + board.content()
        assert page.get_by_label("Your price").input_value() == "7"

        network.fall_silent()
        page.clock.fast_forward(12_000)
        see(page.get_by_role("alert"), LOST)
        tender.withdraw("Borealis:1").raise_for_status()
        network.mend()
        see(page, "2 of your 2 bids lead")

        tender.http.delete(f"{tender.url}/invitations/{acme.invitation['id']}").raise_for_status()
        see(page, "This link does not work")


def test_the_board_reopens_an_ended_stream_silently_and_says_what_is_not_exact(visit, keyed_service):
    tender = Tender(keyed_service, **SALE)
    heading = {"status": "open", "closing": False, "closes_at": None, "awarded_at": None, "amendments": 0}
    figures = {"revision": 1, "stale": True, "exact": False, "leaders": [], "open_lots": []}
    totals = iter(range(101, 200))

    def one_event(route):
        event = heading | {"now": in_seconds(0), "board": figures | {"total": str(next(totals))}}
        route.fulfill(content_type="text/event-stream", body=f"data: {json.dumps(event)}\n\n")

    board = visit(keyed_service, f"#{tender.url.removeprefix('/v1')}/board")
    board.route("**/events*", one_event)
    sign_in(board, tender.key)
    see(board, "Later bids are still being worked in · Not exact")
    assert LOST not in board.content()
    see(board, "102")


def test_sixty_lots_fit_a_projector(visit, keyed_service):
    items = [{"id": f"Tract {number}", "description": "80 acres of pasture"} for number in range(1, 61)]
    tender = Tender(keyed_service, **SALE | {"items": items}, currency="USD", closes_at=in_seconds(600))
    names = [item["id"] for item in items]
    bundles = [names[at : at + 3] for at in range(0, 45, 3)] + [[name] for name in names[45:57]]
    tender.add(
        *({"items": lots, "price": 4_212_500 * len(lots), "bidder": "A long name " * 3} for lots in bundles)
    )
    board = open_board(visit, keyed_service, tender)
    board.get_by_label("Show names").click()
    see(board, "A long name")
    see(board, "27 leading bids · 3 lots open")
    assert len(tiles(board)) == 60
    assert board.evaluate("document.documentElement.scrollHeight") <= PROJECTOR["height"]
    is_cut_off = "all => all.some(one => one.scrollWidth > one.clientWidth)"
    assert fits_its_width(board) and not board.locator(".leader").evaluate_all(is_cut_off)


def test_without_feedback_a_floor_bid_is_improved_until_the_deadline_closes_the_page(visit, keyed_service):
    tender = Tender(keyed_service, **SALE, feedback=[])
    acme = tender.invite("Acme")
    tender.add(bid("a", 5, bidder="Acme"))
    page = open_link(visit, keyed_service, acme.invitation["url"])
    see(page, "You have 1 bid")
    press(page, "Improve bid entered-1")
    page.get_by_label("New price").fill("6")
    press(page, "Send")
    see(section(page, "Your bids"), "Acme:")
    pick(page, "a")
    place(page, "8")
    assert [one["price"] for one in acme.bids()] == ["8"]
    assert "Price to win" not in page.content() and "Leading" not in page.content()
    tender.amend(closes_at=in_seconds(3)).raise_for_status()
    see(page, "The bidding has closed")


def test_the_form_can_announce_no_feedback_at_all(visit, keyed_service):
    desk = visit(keyed_service, "#/auctions")
    sign_in(desk, keyed_service.create_key("no-feedback"))
    press(desk, "New auction")
    desk.get_by_label("Name", exact=True).fill("Quiet")
    desk.get_by_role("radio", name="Live").check()
    for kind in ("Whether it is winning", "The price to win"):
        desk.get_by_role("checkbox", name=kind).uncheck()
    desk.get_by_label("Extend the close by").fill("120")
    press(desk, "Open for bids")
    see(desk, "Bidders are not told how their bids stand.")
    see(desk, "A bid in the last 2 min moves the close")
