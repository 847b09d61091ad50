"""Lots with text and fractions, criteria, price breaks, charges and bidders' own terms."""

import io
import zipfile

import pytest

from tests.app.api.auctions.tenders import Tender, rate
from tests.app.api.auctions.test_offers import ROADS, filled_in
from tests.app.calls import solved
from tests.app.dashboard.steps import (
    HOSTILE,
    PHONE,
    as_file,
    choose,
    fits_its_width,
    open_link,
    press,
    rows,
    saved,
    section,
    see,
    send,
    sign_in,
)
from tests.purchases import PAVING

LOTS = b"""Item,Description,Unit,Quantity,Baseline,Site,Access,Incumbent
201,Asphalt base 50 mm,t,120.5,90,Depot 2,Nights only,Cedar
202,Kerb stone,m,400,12.5,Depot 1,,Cedar
"""
ASPHALT = {"id": "201", "description": "Asphalt base", "quantity": "120.5", "unit": "t"}


def add_break(dialog, start, price):
    press(dialog, "Add a price break")
    for field, text in zip(
        dialog.get_by_role("listitem").last.get_by_role("textbox").all(), (start, price), strict=True
    ):
        field.fill(text)


def review_and_send(page, total):
    press(page, "Review and send")
    see(page.get_by_role("dialog").get_by_role("group", name="Your total"), total)
    send(page)
    see(page, "No unsent changes")


def tiers(desk):
    return [(bid["price"], bid["max_quantity"], bid.get("fixed_charge", "0")) for bid in desk.bids()]


def test_a_result_shows_lots_in_words_and_what_is_paid_apart_from_what_ranks(visit, service):
    job = solved(service.http, PAVING | {"currency": "EUR"})
    page = visit(service, f"#/jobs/{job['id']}?bid=c")
    assert rows(section(page, "Award by lot")) == [
        [
            "201 Asphalt base 120.5 t",
            "Alder 100 t at 82.00 per t Birch 20.5 t at 79.00 per t, plus 400.00 once",
            "90.00 per t",
            "Alder 800.00 Birch \N{MINUS SIGN}174.50",
            "Cedar at 117.25 per t",
        ]
    ]
    ranking = section(page, "What is paid, and what only ranks")
    assert rows(ranking) == [["Winning prices", "9,819.50"], ["Fixed charges", "550.00"]]
    see(ranking, "Each 1 more counts as 1.50 per t in a bid's favour")
    see(section(page, "Winners"), "201, Asphalt base, 20.5 t")
    see(section(page, "Why did a bid lose?"), "117.25 per t for 201, Asphalt base, up to 50 t, lead days: 9")
    assert len(zipfile.ZipFile(io.BytesIO(saved(page, "Award sheets"))).namelist()) == 2
    page.set_viewport_size(PHONE)
    see(page, "Next best: Cedar")
    assert fits_its_width(page)


@pytest.mark.slow
def test_price_breaks_that_are_changed_or_removed_leave_none_standing(visit, keyed_service):
    alder = Tender(keyed_service, items=[ASPHALT | {"description": HOSTILE}], currency="KWD").invite("Alder")
    page = open_link(visit, keyed_service, alder.invitation["url"], viewport=PHONE)
    dialog = page.get_by_role("dialog")
    page.get_by_label("Price per t (KWD): 201").fill("10")
    press(page, "Price breaks or a charge: 201")
    add_break(dialog, "50.5", "9")
    add_break(dialog, "100", "7")
    dialog.get_by_label("Further units only").check()
    dialog.get_by_label("Fixed charge").fill("25")
    press(dialog, "Done")
    # 50.5 t at 10, 49.5 t at 9 and 20.5 t at 7, and the charge.
    review_and_send(page, "1,119.000")
    assert tiers(alder) == [("10", "50.5", "25"), ("9", 100, "75.5"), ("7", "120.5", "275.5")]
    assert fits_its_width(page) and page.locator("main img").count() == 0

    page.reload()
    see(page, "7.000 for what is above 100 t")
    press(page, "Price breaks or a charge: 201")
    press(dialog.get_by_role("listitem").last, "Remove this price break")
    dialog.get_by_role("radio", name="All units").check()
    press(dialog, "Done")
    review_and_send(page, "1,109.500")
    assert tiers(alder) == [("10", "50.4", "25"), ("9", "120.5", "25")]

    page.get_by_label("Price per t (KWD): 201").fill("")
    press(page, "Review and send")
    see(dialog, "Your price is withdrawn for")
    send(page)
    see(page, "No bids yet")


@pytest.mark.slow
def test_tiers_that_are_no_price_breaks_are_not_rewritten_as_such(visit, keyed_service):
    alder = Tender(keyed_service, items=[ASPHALT]).invite("Alder")
    tier = {"xor_groups": ["201"]}
    alder.add(
        rate("201", 10, 100, fixed_charge=50, **tier),
        rate("201", 9, "120.5", min_quantity="100.1", fixed_charge=80, **tier),
    )
    page = open_link(visit, keyed_service, alder.invitation["url"])
    see(page, "in 2 more of your bids")
    assert page.get_by_label("Price per t: 201").input_value() == ""


@pytest.mark.slow
def test_a_sheet_shows_its_total_and_its_bands_can_be_edited_on_the_page(visit, keyed_service):
    alder = Tender(keyed_service, **ROADS).invite("Alder")
    alder.add(rate("201", 1, 20, values={"lead days": 1}))
    price = "Unit price (KWD)"
    band = {price: 7, "Min quantity": 100, "Price applies to": "units above Min quantity"}
    sheet = filled_in(alder, [{price: 10, "Fixed charge": 25, "lead days": 5}, band], {"B3": 50})
    page = open_link(visit, keyed_service, alder.invitation["url"])
    page.locator("[data-drop]").set_input_files(as_file("filled.xlsx", sheet))
    see(page.get_by_role("dialog"), "1,218.500")
    page.get_by_label("Keep them too").check()
    see(page.get_by_role("dialog"), "That leaves out 2 bids")
    page.get_by_label("Replace them").check()
    see(page.get_by_role("dialog"), "That leaves out 1 bid ")
    see(page.get_by_role("dialog"), "Your terms will be: a fixed charge of 50.000")
    send(page)
    see(page, "7.000 for what is above 100 t")
    page.get_by_label("Price per t (KWD): 201").fill("9")
    review_and_send(page, "1,118.500")
    assert tiers(alder) == [("9", 100, "25"), ("7", "120.5", "225")]
    press(page, f"Withdraw bid {alder.ids()[1]}")
    see(page, "at any of its 2 prices")
    press(page, "Withdraw bid")
    see(page, "No bids yet")


@pytest.mark.slow
def test_a_scenario_weighs_scores_and_limits_criteria(visit, service):
    job = solved(service.http, PAVING | {"currency": "EUR"})
    page = visit(service, f"#/jobs/{job['id']}/scenario")
    page.get_by_role("group", name="lead days").get_by_label("Weight").fill("0.1")
    page.get_by_label("quality: Birch").fill("4.5")
    press(page, "Start from no rules")
    press(page, "A limit on a criterion")
    page.keyboard.type("18")
    page.get_by_label("Scenario's name").fill("Slower")
    page.get_by_text("Time and payments").click()
    page.get_by_role("radio", name="VCG Each").check()
    press(page, "Solve the scenario")
    see(page, "VCG compares money, but the criterion 'lead days' ranks bids by something that nobody is paid")
    page.get_by_role("radio", name="Pay as bid").check()
    press(page, "Solve the scenario")
    see(section(page, "Rules"), "At most 18 as the average of lead days")
    auction = service.http.get(f"/v1/jobs/{page.url.split('/')[-1]}/auction").json()
    assert [criterion["weight"] for criterion in auction["criteria"]] == ["0.1", "-1.5"]
    assert auction["bidders"][1]["values"] == {"quality": "4.5"}
    page.get_by_role("link", name="Compare", exact=True).click()
    see(section(page, "In total"), "Each 1 more counts as 0.10 per t against a bid")
    assert ["Of that, fixed charges", "550.00", "550.00"] in rows(section(page, "In total"))
    see(section(page, "Lots that change hands"), "Asphalt base")


@pytest.mark.slow
def test_a_scenario_adds_a_criterion_to_a_sale(visit, service):
    bids = [
        {"bidder": name, "items": ["quay"], "price": price} for name, price in (("Acme", 10), ("Cove", 9))
    ]
    job = solved(service.http, {"items": [{"id": "quay", "description": "North quay"}], "bids": bids})
    page = visit(service, f"#/jobs/{job['id']}")
    see(section(page, "Who gets what"), "quay, North quay")
    page.get_by_role("link", name="New scenario").click()
    press(page, "Add a criterion")
    page.keyboard.type("risk")
    page.get_by_role("textbox", name="Weight").fill("2")
    page.get_by_label("risk: Acme").fill("3")
    page.get_by_label("risk: Cove").fill("1")
    page.get_by_label("Scenario's name").fill("With risk")
    press(page, "Solve the scenario")
    ranking = section(page, "What is paid, and what only ranks")
    see(ranking, "The two together come to 7,")
    assert rows(ranking.locator(".scroller").last)[0][1] == "\N{MINUS SIGN}2"


@pytest.mark.slow
def test_typed_lots_with_fractions_are_amended_bid_on_and_paid_one_rate(visit, service):
    page = visit(service, "#/auctions")
    press(page, "New auction")
    page.get_by_label("Name", exact=True).fill("Timber")
    page.get_by_label("Items for sale").fill("oak | Oak, air dried * 12.5 m³ = 300")
    page.get_by_label("Currency").fill("JPY")
    page.get_by_text("Prices of 0, and reserves").click()
    page.get_by_label("A price of 0 is an offer").check()
    press(page, "Open for bids")
    see(page, "A price of 0 can win.")
    press(page, "Amend")
    page.get_by_label("Lots to add or change").fill("oak * 14.5")
    press(page.get_by_role("dialog"), "Amend")
    see(section(page, "Amendments"), "units from 12.5 m³ to 14.5 m³")
    assert rows(section(page, "Items")) == [["oak Oak, air dried", "14.5 m³", "300"]]
    press(page, "Add a bid")
    page.get_by_label("Bidder", exact=True).fill("Acme")
    page.get_by_label("oak, Oak, air dried").check()
    page.get_by_label("Quantity of oak").fill("2.5")
    page.get_by_label("Price for all of them").fill("1000")
    press(page, "Add bid")
    page.get_by_role("radio", name="Uniform").check()
    press(page, "Solve")
    see(section(page, "Payments"), "pay the lowest rate that wins")
    see(section(page, "Award by item"), "Unsold: 12 m³")


@pytest.mark.slow
def test_a_tender_with_criteria_from_a_sheet_of_lots_to_the_outcome(visit, keyed_service):
    desk = visit(keyed_service, "#/auctions")
    sign_in(desk, keyed_service.create_key("paving-walk"))
    press(desk, "New auction")
    desk.get_by_label("Name", exact=True).fill("Paving 2027")
    desk.get_by_role("radio", name="Purchase").check()
    desk.get_by_label("Or a sheet of lots").set_input_files(as_file("lots.csv", LOTS))
    desk.get_by_label("Access").check()
    assert [desk.get_by_label(name, exact=True).is_checked() for name in ("Site", "Incumbent")] == [
        True,
        False,
    ]
    desk.get_by_label("Currency").fill("EUR")
    desk.get_by_text("Weigh more than the price").click()
    for name, weight in (("lead days", "0.40"), ("quality", "1.5")):
        press(desk, "Add a criterion")
        desk.keyboard.type(name)
        desk.get_by_label("Weight").last.fill(weight)
    desk.get_by_label("Which way it counts").last.select_option("favour")
    desk.get_by_label("Ask bidders").last.uncheck()
    press(desk, "Open for bids")
    see(section(desk, "Criteria"), "Each 1 more counts as 1.50 per unit in a bid's favour")
    press(desk, "Invite bidders")
    desk.get_by_role("textbox", name="Bidders").fill("Alder\nBirch")
    press(desk, "Make the links")
    links = [desk.get_by_role("textbox", name=name).input_value() for name in ("Alder", "Birch")]
    press(desk, "Done")

    alder = open_link(visit, keyed_service, links[0])
    see(alder, "120.5 t · Site: Depot 2 · Access: Nights only")
    assert not any(secret in alder.content() for secret in ("Cedar", "quality"))
    alder.get_by_label("Price per t (EUR): 201").fill("82")
    alder.get_by_label("Most units: 201").fill("100.25")
    press(alder, "Review and send")
    see(alder, "“201, Asphalt base 50 mm” needs a value for “lead days”")
    alder.get_by_label("lead days, for all lots").fill("5")
    alder.get_by_label("Price per m (EUR): 202").fill("11")
    press(alder, "Review and send")
    see(alder, "is divided in steps of 0.1")
    alder.get_by_label("Most units: 201").fill("100.5")
    review_and_send(alder, "12,641.00")
    press(alder, "State your terms")
    alder.get_by_label("Capacity").fill("600")
    alder.get_by_label("Fixed charge").fill("150")
    press(alder, "Add a discount")
    alder.get_by_label("If you win at least").fill("10000")
    alder.get_by_label("Percent off").fill("2")
    press(alder, "Review")
    see(alder.get_by_role("dialog").last, "12,538.18")
    send(alder)
    see(section(alder, "Your bids"), "12,538.18")

    birch = open_link(visit, keyed_service, links[1], viewport=PHONE)
    press(birch, "Add a package")
    choose(birch, "Lots in the package", "201")
    birch.get_by_label("Quantity of 201").fill("20")
    birch.get_by_label("Price for all of it").fill("1700")
    birch.get_by_label("Fixed charge").fill("40")
    birch.get_by_role("dialog").get_by_label("lead days").fill("21")
    press(birch, "Review")
    see(birch, "1,740.00")
    send(birch)
    see(birch, "201, Asphalt base 50 mm, 20 t")
    assert fits_its_width(birch)

    see(section(desk, "Terms that suppliers stated"), "a fixed charge of 150.00 · 2% off from 10,000.00")
    press(desk, "Close bidding")
    press(desk, "Close for good")
    see(desk, "Archive")
    press(desk, "Solve")
    desk.get_by_label("quality: Alder").fill("4")
    press(desk, "Solve with these scores")
    see(desk, "Bid 'Birch:1' has no value for the criterion 'quality'; score its bidder")
    desk.get_by_label("quality: Birch").fill("3")
    press(desk, "Solve with these scores")
    see(section(desk, "Result"), "14,278.18")
    assert desk.locator("h1").inner_text() == "Paving 2027"
    press(desk, "Publish as the award")
    press(desk, "Publish")
    see(desk, "Published as the award")
    alder.reload()
    see(section(alder, "Your outcome"), "With your charges of150.00")
    desk.get_by_role("link", name="Its auction").click()
    press(desk, "Solve")
    assert desk.get_by_label("quality: Birch").input_value() == "3"
