"""Names get one treatment, on every way into an open auction."""

import io
import unicodedata

import openpyxl
import pytest

from tests.app.api.auctions.calls import Desk, bid
from tests.app.api.auctions.tenders import Tender, rate
from tests.app.calls import problem

DECOMPOSED = unicodedata.normalize("NFD", "Besançon")


def test_an_invitation_for_a_lookalike_is_refused_and_one_for_the_same_name_is_the_same_bidder(keyed_service):
    tender = Tender(keyed_service)
    tender.invite("Acme")
    reply = tender.http.post(f"{tender.url}/invitations", json={"bidder": "ACME "})
    assert "looks like the auction's bidder 'Acme'" in problem(reply, 422, "invalid_input")["detail"]
    assert tender.invite(DECOMPOSED).invitation["bidder"] == "Besançon"
    assert tender.invite("Acme\u00a0").invitation["bidder"] == "Acme"
    assert "looks like" in tender.post([rate("north", 5, bidder="acme")]).json()["detail"]


@pytest.mark.parametrize("file", [False, True], ids=["JSON", "CSV"])
def test_a_keys_bid_on_a_lookalike_of_a_lot_that_was_bid_on_is_refused(store, file):
    desk = Desk(store.http)
    desk.add({"items": ["North pier"], "price": 5})
    bids = b"bidder,items,price\nAcme,north pier,6\n" if file else [{"items": ["north pier"], "price": 6}]
    assert "'North pier'" in problem(desk.post(bids), 422, "invalid_input")["detail"]
    desk.add({"items": ["North pier "], "price": 6}, bid("a A"))
    assert desk.get()["counts"]["items"] == 3


def test_bidders_who_cannot_see_each_others_spelling_still_bid_on_one_lot(keyed_service):
    tender = Tender(keyed_service, direction="sell", items=[], bidders=[], rules=[])
    tender.invite("Acme").add({"items": ["North pier"], "price": 5})
    tender.invite("Birch").add({"items": ["north pier"], "price": 6})
    result = tender.solve()["result"]
    assert result["revenue"] == "6"
    assert "merged_names" in [warning["code"] for warning in result["warnings"]]


def test_the_bid_sheet_reads_back_whatever_the_lots_are_called(keyed_service):
    lots = ["Leeds ", DECOMPOSED, " York\u00a0", "North pier", "north pier"]
    acme = Tender(keyed_service, items=lots).invite("Acme")
    workbook = openpyxl.load_workbook(io.BytesIO(acme.http.get(f"{acme.url}/bid-sheet").content))
    sheet = workbook["Bids"]
    price = next(cell.column for cell in sheet[1] if "price" in cell.value.lower())
    for row in range(2, len(lots) + 2):
        sheet.cell(row, price, row)
    workbook.save(filled := io.BytesIO())
    reply = acme.post(filled.getvalue())
    assert reply.status_code == 201, reply.text
    assert [list(bid["items"]) for bid in acme.bids()] == [[lot] for lot in lots]


def test_lots_that_no_sheet_could_tell_apart_are_refused(store):
    reply = store.http.post("/v1/auctions", json={"items": ["Besançon", DECOMPOSED]})
    assert "cannot be seen" in problem(reply, 422, "invalid_input")["detail"]
