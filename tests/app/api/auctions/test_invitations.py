import csv
import io
import json
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from hashlib import sha256

import openpyxl
import pytest

from tests.app.api.auctions.calls import Desk
from tests.app.api.auctions.tenders import Tender, in_seconds, rate
from tests.app.calls import ROOT, problem
from tests.service import Api, RedisServer, Service


@pytest.fixture
def tender(keyed_service):
    return Tender(keyed_service)


def prices(desk):
    return {bid["id"]: bid["price"] for bid in desk.bids(limit=2)}


def test_a_bidder_adds_replaces_and_withdraws_its_own(tender):
    acme, cove = tender.invite("Acme"), tender.invite("Cove")
    cove.add(rate("north", 9))
    assert acme.add(rate("north", 5), rate("south", 6, 4, id="2-2"), rate("south", 7, 4, id="1")) == [
        "Acme:1-2",
        "Acme:2-2",
        "Acme:1",
    ]
    assert acme.post([rate("south", 3, 4, id="Acme:1")], replace="same_id").json()["receipt"]["replaced"] == 1
    problem(acme.post([rate("west", 1)], replace="all"), 422, "invalid_input")
    assert acme.withdraw("2-2").status_code == 204
    assert prices(acme) == {"Acme:1-2": "5", "Acme:1": "3"}
    assert tender.get()["counts"] == {"bids": 3, "items": 2, "bidders": 2}
    assert acme.post([], replace="all").json()["receipt"]["replaced"] == 2
    assert prices(tender) == {"Cove:1": "9"}
    assert tender.get()["counts"] == {"bids": 1, "items": 2, "bidders": 1}


def test_bids_that_were_entered_for_a_bidder_are_its_own(tender):
    tender.add(*[rate("north", 1, bidder="Cove")] * 2100, rate("north", 2, bidder="Acme", id="by post"))
    acme = tender.invite("Acme")
    tender.add(rate("north", 3, bidder="Acme"))
    assert prices(acme) == {"by post": "2", "entered-2": "3"}
    assert [acme.withdraw(name).status_code for name in ("2101", "by post", "entered-2")] == [404, 204, 204]


def test_the_receipt_can_be_recomputed_and_is_in_the_log(tender):
    acme = tender.invite("Ærø")
    receipt = acme.post([rate("north", "5.50"), {"items": {"north": 2, "south": 1}, "price": 9}], "k").json()[
        "receipt"
    ]
    unnamed = [{key: value for key, value in bid.items() if key != "id"} for bid in acme.bids()]
    canonical = json.dumps(unnamed, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
    assert receipt["sha256"] == sha256(canonical.encode()).hexdigest()
    assert acme.get()["receipt"] == receipt
    tender.add(rate("south", 8, 4, bidder="=Cove()"))
    tender.withdraw("Ærø:1")
    problem(tender.http.get(f"{tender.url}/log"), 409, "auction_open")
    tender.close()
    key, invitation, log = tender.key.split("_")[1], acme.invitation["id"], tender.log()
    assert [(entry["action"], entry["key"], [bid["id"] for bid in entry["bids"]]) for entry in log] == [
        ("open", key, []),
        ("invite", key, []),
        ("add", invitation, ["Ærø:1", "Ærø:2"]),
        ("add", key, ["2"]),
        ("withdraw", key, ["Ærø:1"]),
        ("close", key, []),
    ]
    assert log[2]["sha256"] == receipt["sha256"]
    assert datetime.fromisoformat(log[2]["time"]) == datetime.fromisoformat(receipt["received_at"])
    rows = list(
        csv.DictReader(
            io.StringIO(tender.http.get(f"{tender.url}/log?format=csv").content.decode("utf-8-sig"))
        )
    )
    assert [(row["bidder"], row["items"]) for row in rows[3:5]] == [
        ("Ærø", "2 x north; 1 x south"),
        ("'=Cove()", "south"),
    ]


@pytest.mark.parametrize("direction", ["buy", "sell"])
def test_the_bid_sheet_reads_back_with_rates_tiers_and_packages(keyed_service, direction):
    names = ["1-2", "1", "2", "All", "Total", "a;b", "=1+1", "007"]
    lots = [{"id": "north", "quantity": 10, "reserve": "5.125"}, {"id": "south", "quantity": 4}, *names]
    acme = Tender(keyed_service, items=lots, direction=direction, currency="eur", rules=[]).invite("=Acme")
    workbook = openpyxl.load_workbook(io.BytesIO(acme.http.get(f"{acme.url}/bid-sheet").content))
    sheet = workbook["Bids"]
    assert ("Reserve" in [cell.value for cell in sheet[1]]) == (direction == "sell")
    for row in (2, *range(4, 12)):
        sheet.cell(row, 4, 9.5)
    sheet.cell(2, 6, 5)
    sheet.append([None, "north", 10, 8, 6])
    sheet.append([None, "north", 10, 7, None, None, "both"])
    sheet.append([None, "south", 4, 2, None, None, "both"])
    workbook.save(filled := io.BytesIO())
    checked = acme.http.post(f"{acme.url}/validate", content=filled.getvalue()).json()
    assert checked["warnings"] == []
    assert (len(checked["bids"]), acme.bids()) == (11, [])
    assert acme.post(filled.getvalue()).json()["reading"]["currency"] == "EUR"
    first, *single, tier, package = acme.bids()
    assert [bid["items"] for bid in single] == [[name] for name in names]
    assert (first["price"], first["max_quantity"], tier["price"], tier["min_quantity"]) == ("9.5", 5, "8", 6)
    assert first["xor_groups"] == tier["xor_groups"] != []
    assert (package["id"], package["items"], package["price"]) == (
        "=Acme:both",
        {"north": 10, "south": 4},
        "78",
    )
    assert "the auction is in EUR" in acme.post(b"lot,unit price\nnorth,8 USD\n").json()["detail"]


def test_a_sheet_of_lots_alone_opens_an_auction(service):
    closes_at = in_seconds(60)
    lots = b"Lane,Annual loads,Current rate\nA-B,10,900\n"
    created = Desk(service.http, lots, direction="buy", sealed="true", closes_at=closes_at).created
    assert created["items"] == [{"id": "A-B", "quantity": 10, "baseline": "900", "reserve": None}]
    assert created["sealed"] and created["items_declared"]
    assert datetime.fromisoformat(created["closes_at"]) == datetime.fromisoformat(closes_at)
    assert service.http.post("/v1/auctions", content=b"bidder,lot,price\nAcme,a,x\n").status_code == 422


@pytest.mark.parametrize(
    "closes_at",
    [
        pytest.param("2001-01-01T00:00:00Z", id="in the past"),
        pytest.param("2127-01-01T00:00:00", id="no zone"),
        pytest.param("soon", id="a word"),
        pytest.param(10**18, id="a huge number"),
    ],
)
def test_a_deadline_must_be_a_time_to_come_with_a_zone(service, closes_at):
    reply = service.http.post("/v1/auctions", json={"closes_at": closes_at})
    assert "closes_at" in problem(reply, 422, "invalid_input")["errors"][0]["location"]


def test_bids_that_race_the_deadline_are_in_before_it_or_out(keyed_service):
    tender = Tender(keyed_service, closes_at=in_seconds(0.6), sealed=True)

    def bid_until_refused(desk):
        receipts = []
        while (reply := desk.post([rate("north", 5)], key=str(len(receipts)))).status_code == 201:
            receipts.append(datetime.fromisoformat(reply.json()["receipt"]["received_at"]))
        problem(reply, 409, "auction_closed")
        assert desk.post([rate("north", 5)], key="0").status_code == 201
        return receipts

    with ThreadPoolExecutor() as pool:
        times = [
            at for some in pool.map(bid_until_refused, [tender.invite(name) for name in "abc"]) for at in some
        ]
    closed = tender.get()
    assert len(times) == len(tender.ids()) == closed["counts"]["bids"]
    assert max(times) < datetime.fromisoformat(closed["closed_at"])
    assert [entry["key"] for entry in tender.log() if entry["action"] == "close"] == [None]


@pytest.mark.slow
def test_the_deadline_holds_though_nothing_runs_at_that_moment(tmp_path):
    with Service(tmp_path, workers=0) as service:
        tender = Tender(service, closes_at=(deadline := in_seconds(1.5)))
        token = tender.invite("Acme").invitation["token"]
        service.stop()
        time.sleep(1.5)
        service.start()
        http = service.client(tender.key)
        assert http.get("/v1/auctions?status=open").json()["auctions"] == []
        [closed] = http.get("/v1/auctions?status=closed").json()["auctions"]
        assert (
            abs(
                (
                    datetime.fromisoformat(closed["closed_at"]) - datetime.fromisoformat(deadline)
                ).total_seconds()
            )
            < 0.001
        )
        problem(service.client(token).post(f"{tender.url}/bids", json={"bids": []}), 409, "auction_closed")


def test_a_revoked_token_stops_working_and_its_bids_stand(tender):
    acme = tender.invite("Acme")
    acme.add(rate("north", 5))
    url = f"{tender.url}/invitations"
    assert [tender.http.delete(f"{url}/{acme.invitation['id']}").status_code for _ in range(2)] == [204, 204]
    problem(tender.http.delete(f"{url}/nobody"), 404, "not_found")
    problem(acme.post([rate("north", 4)]), 401, "unauthorized")
    [listed] = tender.http.get(url).json()["invitations"]
    assert listed["revoked_at"] > listed["created_at"] and listed["bids"] == 1
    assert prices(tender.invite("Acme")) == {"Acme:1": "5"}


def test_each_bidder_sees_its_own_part_of_the_published_award(tender):
    acme, cove = tender.invite("Acme"), tender.invite("Cove")
    acme.add(rate("north", 5))
    early = tender.solve()
    cove.add(rate("north", 6))
    problem(tender.publish(early), 409, "auction_open")
    tender.close()
    job = tender.solve({"options": {"payments": "vcg"}})
    repriced = tender.solve({"reprice_bids": {"Cove:1": 1}})
    inherited = tender.http.post(f"/v1/jobs/{repriced['id']}/jobs?wait=50").json()
    stranger = tender.http.post("/v1/jobs?wait=50", json={"bids": []}).json()
    infeasible = tender.solve({"rules": [{"limit": "winners", "min": 3}]})
    for unfit in (early, repriced, inherited, stranger, infeasible):
        problem(tender.publish(unfit), 409, "not_an_award")
    problem(acme.http.get(f"{acme.url}/award"), 409, "no_award")
    scenario = tender.http.post(
        f"/v1/jobs/{job['id']}/jobs?wait=50", json={"exclude_bidders": ["Acme"]}
    ).json()
    assert tender.publish(scenario).json()["job_id"] == scenario["id"]
    assert acme.http.get(f"{acme.url}/award").json()["winners"] == []
    tender.publish(job)
    tender.http.delete(f"/v1/jobs/{job['id']}")
    won, lost = (desk.http.get(f"{desk.url}/award").json() for desk in (acme, cove))
    assert (won["bid_total"], won["payment"], won["winners"][0]["bid"]) == ("50", "60", "Acme:1")
    assert (lost["winners"], lost["payment"]) == ([], "0")


@pytest.mark.slow
def test_a_bidders_limits_are_its_own(tmp_path):
    with Service(tmp_path, workers=0, max_bids=3, max_bidder_bytes=1000, max_bidder_requests=20) as service:
        tender = Tender(service)
        acme, cove = tender.invite("Acme"), tender.invite("Cove")
        acme.add(*[rate("north", 1)] * 3)
        assert (
            "more than 3 standing bids" in problem(acme.post([rate("north", 1)]), 413, "too_large")["detail"]
        )
        problem(acme.post(b" " * 1001), 413, "too_large")
        statuses = [acme.post([rate("north", 1)], replace="all").status_code for _ in range(20)]
        assert statuses == sorted(statuses) and set(statuses) == {201, 413, 429}
        assert len(cove.add(*[rate("north", 1)] * 3)) == 3


@pytest.mark.slow
def test_a_service_that_anyone_can_read_invites_nobody(service, tmp_path):
    def invite(http):
        return http.post(f"{Desk(http).url}/invitations", json={"bidder": "Acme"})

    assert invite(service.http).json()["warnings"][0]["code"] == "no_keys"
    with Service(tmp_path, workers=0, allow_unauthenticated=True) as exposed:
        problem(invite(exposed.http), 409, "no_keys")


@pytest.mark.slow
def test_with_redis_full_a_bidder_reads_and_withdraws_but_loses_nothing_to_a_replacement(tmp_path):
    with RedisServer(tmp_path) as redis, Api(tmp_path, redis_url=redis.url) as api:
        tender = Tender(api)
        acme = tender.invite("Acme")
        acme.add(rate("north", 5), rate("south", 6, 4))
        redis.client.config_set("maxmemory", 1)
        problem(acme.post([rate("north", 4)], replace="all"), 503, "store_full")
        assert acme.withdraw("2").status_code == 204
        assert prices(acme) == {"Acme:1": "5"}
        assert tender.http.delete(f"{tender.url}/invitations/{acme.invitation['id']}").status_code == 204
        assert tender.close().json()["status"] == "closed"


def test_a_supplier_cannot_add_a_lot_to_a_purchase_that_came_with_bids(service):
    desk = Desk(service.http, (ROOT / "examples" / "tender.xlsx").read_bytes())
    http = service.client(
        service.http.post(f"{desk.url}/invitations", json={"bidder": "Acme"}).json()["token"]
    )
    assert (desk.created["items_declared"], http.get(desk.url).json()["items_declared"]) == (False, True)
    problem(http.post(f"{desk.url}/bids", json={"bids": [rate("made up", 10**6, 1)]}), 422, "invalid_input")


def test_bids_in_two_currencies_are_not_solved_unasked(tender):
    for bidder, price in (("Acme", "8 USD"), ("Cove", "9 EUR")):
        assert tender.invite(bidder).post(f"lot,unit price\nnorth,{price}\n".encode()).status_code == 201
    refused = problem(tender.http.post(f"{tender.url}/jobs"), 422, "invalid_input")
    assert "bids came in EUR and USD" in refused["detail"] and "`ignore_currency`" in refused["detail"]
    result = tender.http.post(f"{tender.url}/jobs?ignore_currency=true&wait=60").json()["result"]
    assert "mixed_currencies" in [notice["code"] for notice in result["warnings"]]


def test_bids_are_withdrawn_and_added_in_one_step(keyed_service):
    tender = Tender(keyed_service)
    acme, rival = tender.invite("Acme"), tender.invite("Rival")
    acme.add(rate("north", 5, id="n", breaks=[{"min_quantity": 6, "price": 4}]))
    [rivals] = rival.add(rate("north", 9))

    def send(price):
        body = {"bids": [rate("north", price, id="n")], "withdraw": ["n#2", "Acme:n", rivals]}
        return acme.post(json.dumps(body).encode(), replace="same_id")

    assert send(-1).status_code == 422
    assert acme.ids() == ["Acme:n", "Acme:n#2"]
    assert send(6).json()["receipt"]["replaced"] == 2
    assert tender.ids() == [rivals, "Acme:n"]
