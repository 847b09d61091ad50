"""Tenders with divided lots, criteria, charges and bidders' own terms, from opening to archive."""

import io
import json
import zipfile

import openpyxl
import pytest

import bidpack
from tests.app.api.auctions.calls import Desk
from tests.app.api.auctions.tenders import Tender, rate
from tests.app.api.auctions.test_secrecy import text_of
from tests.app.calls import problem
from tests.purchases import PAVING, PAVING_COST

ROADS = PAVING | {"bids": [], "bidders": [{"id": "Alder", "values": {"quality": "4.125"}}], "currency": "KWD"}
LEAD = {"values": {"lead days": 5}}


@pytest.fixture
def tender(keyed_service):
    return Tender(keyed_service, **ROADS, sealed=True)


def faults(reply):
    return {fault["location"]: fault["message"] for fault in problem(reply, 422, "invalid_input")["errors"]}


def filled_in(desk, rows, terms=()):
    """Its bid sheet, with a copy of the lot's row for each of `rows`, and cells of the terms by address."""
    workbook = openpyxl.load_workbook(io.BytesIO(desk.http.get(f"{desk.url}/bid-sheet").content))
    sheet = workbook["Bids"]
    headers, lot = ([cell.value for cell in row] for row in sheet[1:2])
    sheet.delete_rows(2)
    for row in rows:
        sheet.append([row.get(header, value) for header, value in zip(headers, lot, strict=True)])
    for address, value in dict(terms).items():
        workbook["Terms"][address] = value
    workbook.save(content := io.BytesIO())
    return content.getvalue()


def test_a_tender_from_the_invitations_to_its_archive(tender):
    alder, birch = tender.invite("Alder"), tender.invite("Birch")
    alder.add(rate("201", "82", 100, **LEAD))
    receipt = alder.state_terms(fixed_charge="150").json()["receipt"]
    birch.add(rate("201", "79", "120.5", fixed_charge="400", values={"lead days": 21}))
    problem(tender.http.get(f"{tender.url}/terms"), 409, "sealed")
    tender.close()
    problem(alder.state_terms(), 409, "auction_closed")
    assert [one["fixed_charge"] for one in tender.http.get(f"{tender.url}/terms").json()["bidders"]] == [
        "150"
    ]

    assert "bidder_values" in faults(tender.order())["/bidder_values"]
    job = tender.solve({"bidder_values": {"Birch": {"quality": 3}}})
    result = job["result"]
    assert (result["version"], result["cost"], result["currency"]) == (3, PAVING_COST, "KWD")
    assert [winner["quantity"] for winner in result["winners"]] == [100, "20.5"]
    tender.publish(job).raise_for_status()
    award = birch.http.get(f"{tender.url}/award").json()
    assert (award["payment"], award["charges"], award["discount"]) == ("2019.5", "400", "0")

    verdict = bidpack.verify_archive(tender.archive(), [receipt])
    assert verdict.passes_strict, verdict
    assert verdict.changes == ["Bidder 'Birch' was given the value 3 for 'quality'."]
    assert "stood at the close" in verdict.receipts[0].account[0]


def test_an_archive_shows_other_weights_and_altered_terms(tender):
    alder = tender.invite("Alder")
    alder.add(rate("201", "82", "120.5", **LEAD))
    alder.state_terms(fixed_charge="150")
    tender.close()
    tender.publish(tender.solve({"criteria": [{"name": "lead days", "weight": 2}]}))
    verdict = bidpack.verify_archive(archive := tender.archive())
    assert verdict.valid and verdict.objections == ["terms"]
    assert "The weight of 'quality' was changed from -1.5 to 0." in verdict.changes

    with (
        zipfile.ZipFile(io.BytesIO(archive)) as original,
        zipfile.ZipFile(forged := io.BytesIO(), "w") as copy,
    ):
        for name in original.namelist():
            copy.writestr(
                name,
                original.read(name).replace(b'"150"', b'"15"') if name == "log.json" else original.read(name),
            )
    assert "not those of its receipt's hash" in bidpack.verify_archive(forged.getvalue()).errors[0]


def test_a_bidder_sees_the_lots_text_and_what_it_is_asked_for_and_no_weight(tender):
    alder = tender.invite("Alder")
    view = alder.get()
    assert view["items"] == [{key: value for key, value in PAVING["items"][0].items() if key != "baseline"}]
    assert view["criteria"] == [{"name": "lead days"}]
    unasked = alder.post([rate("201", 1, values={"lead days": 1, "quality": 9})])
    unheard_of = alder.post([rate("201", 1, values={"lead days": 1, "colour": 9})])
    assert unasked.text.replace("quality", "colour") == unheard_of.text
    sheet = text_of(alder.http.get(f"{tender.url}/bid-sheet"))
    assert "Asphalt base" in sheet and "Depot 2" in sheet and "lead days" in sheet
    assert [
        word for word in ("quality", "0.4", "4.125") if word in json.dumps(view["criteria"]) + sheet
    ] == []


@pytest.mark.parametrize(
    ("offer", "place", "words"),
    [
        pytest.param(rate("201", 5, "10.25", **LEAD), "max_quantity", "steps of 0.1", id="off its step"),
        pytest.param(rate("201", 5), "values", "no value for the criterion 'lead days'", id="no value"),
        pytest.param(rate("201", 5, values={"lead days": "soon"}), "values/lead days", "number", id="words"),
        pytest.param(
            rate("201", 5, bands=[{"above": 5, "price": 9}], **LEAD), "bands", "second rate", id="rising band"
        ),
    ],
)
def test_a_bid_that_does_not_fit_is_refused_when_it_is_sent(tender, offer, place, words):
    for desk in (tender.invite("Alder"), tender):
        assert words in faults(desk.post([offer | {"bidder": "Alder"}]))[f"/bids/0/{place}"]


@pytest.mark.parametrize(
    ("terms", "place"),
    [
        pytest.param({"adjust_percent": -50}, "/adjust_percent", id="the auctioneer's to set"),
        pytest.param({"values": {"quality": 9}}, "/values", id="its own score"),
        pytest.param({"capacity": 0}, "/capacity", id="no capacity"),
        pytest.param({"discounts": [{"min_spend": 1, "percent": 100}]}, "/discounts/0/percent", id="all off"),
    ],
)
def test_bad_terms_are_refused_and_the_bidder_sees_that(tender, terms, place):
    alder = tender.invite("Alder")
    assert list(faults(alder.state_terms(**terms))) == [place]
    assert len(alder.get()["refusals"]) == 1 and alder.get()["terms"]["receipt"] is None


def test_terms_are_sealed_from_a_second_invitation_and_replaced_as_a_whole(tender):
    alder = tender.invite("Alder")
    alder.add(rate("201", 82, fixed_charge="17.875", values={"lead days": "33.5"}))
    first = alder.state_terms("once", capacity="60.5", fixed_charge="17.875")
    assert alder.state_terms("once", capacity="60.5", fixed_charge="17.875").json() == first.json()
    spy = tender.invite("Alder")
    seen = [spy.get(), spy.bids(), spy.http.post(f"{tender.url}/validate", json={"bids": []}).json()]
    assert seen[0]["terms"]["sealed"] and not any(
        word in json.dumps(seen) for word in ("17.875", "60.5", "33.5")
    )
    problem(tender.state_terms(capacity=1), 403, "needs_invitation")

    assert alder.state_terms(capacity=7).json()["fixed_charge"] == "0"
    tender.close()
    assert [entry["terms"] for entry in tender.log() if entry["action"] == "terms"][1:] == [{"capacity": 7}]
    assert "17.875" in tender.http.get(f"{tender.url}/log?format=csv").text


def test_no_scenario_lifts_a_capacity_and_new_terms_make_a_job_stale(keyed_service):
    tender = Tender(keyed_service)
    acme = tender.invite("Acme")
    acme.add(rate("north", 1), rate("south", 1, 4))
    stale = tender.solve()
    acme.state_terms(capacity=5)
    tender.close()
    problem(tender.publish(stale), 409, "not_an_award")
    assert sum(won["quantity"] for won in tender.solve({"rules": []})["result"]["winners"]) == 5


def test_the_bid_sheet_takes_bands_charges_values_and_terms(tender):
    alder, price = tender.invite("Alder"), "Unit price (KWD)"
    rows = [
        {price: 10, "Fixed charge": 25, "lead days": 5},
        {price: 7, "Min quantity": 100, "Price applies to": "units above Min quantity"},
    ]
    sheet = filled_in(alder, rows, {"B3": 50, "B4": 500, "C4": 10})
    total = alder.http.post(f"{tender.url}/validate", content=sheet).json()["total"]
    # 100 t at 10 and 20.5 t at 7 are 120.5 t at 7, and a charge of 300.
    assert (total["spend"], total["discount"], total["charges"], total["total"]) == (
        "843.5",
        "84.35",
        "375",
        "1134.15",
    )
    assert alder.post(sheet).status_code == 201
    assert alder.get()["terms"]["discounts"] == [{"min_spend": "500", "percent": "10"}]
    tender.close()
    assert tender.solve()["result"]["cost"] == total["total"]


def test_a_key_enters_a_sheet_that_came_by_post(tender):
    sheet = filled_in(tender, [{"Bidder": "Birch", "Unit price (KWD)": 2, "lead days": 3}], {"B3": 9})
    assert tender.post(sheet).status_code == 201
    tender.close()
    assert tender.solve({"bidder_values": {"Birch": {"quality": 0}}})["result"]["cost"] == "250"


def test_the_total_counts_the_standing_bids_that_would_stay(keyed_service):
    acme = Tender(keyed_service).invite("Acme")
    acme.add(rate("north", 3, id="n"), rate("south", 5, 4, id="s"))
    body = {
        "bids": [rate("north", 2, id="n", breaks=[{"min_quantity": 6, "price": 1}])],
        "terms": {"capacity": 9},
    }
    totals = [
        acme.http.post(f"{acme.url}/validate?replace={way}", json=body).json()["total"]
        for way in ("same_id", "all")
    ]
    assert [(one["total"], one["alternatives"], one["exceeds_capacity"]) for one in totals] == [
        ("30", 1, True),
        ("10", 1, True),
    ]
    acme.http.post(f"{acme.url}/bids?replace=all", json=body).raise_for_status()
    assert acme.ids() == ["Acme:n", "Acme:n#2"] and acme.get()["terms"]["capacity"] == 9


def test_any_sheet_of_rates_divides_a_lot_of_the_auction(keyed_service):
    tender = Tender(keyed_service, items=[{"id": "201", "quantity": "120.5"}], rules=[])
    tender.invite("Alder").post(b"Lot,Unit price,Lot capacity\n201,82,100.5\n").raise_for_status()
    tender.post(b"Supplier,Lot,Unit price\nBirch,201,90\n").raise_for_status()
    assert [won["quantity"] for won in tender.solve()["result"]["winners"]] == ["100.5", 20]


def test_an_amended_lot_keeps_its_step_and_bids_off_a_new_one_are_withdrawn(tender):
    alder = tender.invite("Alder")
    alder.add(rate("201", 82, "60.5", **LEAD), rate("201", 85, 20, min_quantity=1, **LEAD))
    assert tender.amend(items=[{"id": "201", "quantity": 130}]).json()["items"][0]["step"] == "0.1"
    assert len(alder.bids()) == 2
    tender.amend(items=[{"id": "201", "step": 1}]).raise_for_status()
    assert [bid["max_quantity"] for bid in alder.get()["withdrawn_bids"]] == ["60.5"]
    tender.close()
    assert bidpack.verify_archive(tender.archive()).valid


def test_uniform_payments_refuse_at_once_what_would_stop_every_job(keyed_service):
    acme = Tender(keyed_service, options={"payments": "uniform"}).invite("Acme")
    assert list(faults(acme.state_terms(fixed_charge=1))) == ["/fixed_charge"]
    assert list(faults(acme.post([{"items": ["north", "south"], "price": 1}]))) == ["/bids/0/items"]


LANES = b"Lane,Equipment,Loads,Incumbent,Last rate,Notes\nHull-Bath,Reefer,40,Birch,910,Birch is slow\n"


@pytest.mark.parametrize(
    ("sheet", "query", "lot"),
    [
        pytest.param(
            b"Item,Description,Unit,Quantity\n201,Asphalt base 50 mm,t,120.5\n",
            {},
            {"id": "201", "description": "Asphalt base 50 mm", "quantity": "120.5", "unit": "t"},
            id="description, unit and a fraction",
        ),
        pytest.param(
            LANES, {}, {"id": "Hull-Bath", "quantity": 40, "details": {"Equipment": "Reefer"}}, id="unasked"
        ),
        pytest.param(LANES, {"show_columns": "none"}, {"id": "Hull-Bath", "quantity": 40}, id="none"),
        pytest.param(
            LANES,
            {"show_columns": "notes"},
            {"id": "Hull-Bath", "quantity": 40, "details": {"Notes": "Birch is slow"}},
            id="chosen",
        ),
        pytest.param(
            b"Lot,Qty,Target price\nA,4,9\n", {}, {"id": "A", "quantity": 4}, id="a price of nobody's"
        ),
        pytest.param(
            b"Lot,Qty,Current supplier,Current price\nA,4,Birch,9\n",
            {},
            {"id": "A", "quantity": 4},
            id="the incumbent's",
        ),
    ],
)
def test_a_sheet_of_lots_opens_a_tender_and_bidders_see_what_was_chosen(service, sheet, query, lot):
    desk = Desk(service.http, sheet, direction="buy", **query)
    token = service.http.post(f"{desk.url}/invitations", json={"bidder": "Alder"}).json()["token"]
    assert desk.created["counts"]["bids"] == 0
    assert service.client(token).get(desk.url).json()["items"] == [lot]
