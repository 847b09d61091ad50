"""No reply, id clash, count or error tells one bidder anything of another."""

import io
import json
import re
import zipfile

import httpx
import pytest

from app.openapi import specification_text
from tests.app.api.auctions.tenders import SECRETS, Tender, rate
from tests.app.calls import problem

OPEN_TO_BIDDERS = {
    "GET /v1/auctions/{auction_id}": 200,
    "GET /v1/auctions/{auction_id}/award": 200,
    "GET /v1/auctions/{auction_id}/bid-sheet": 200,
    "GET /v1/auctions/{auction_id}/bids": 200,
    "POST /v1/auctions/{auction_id}/bids": 409,
    "POST /v1/auctions/{auction_id}/validate": 200,
    "GET /v1/auctions/{auction_id}/terms": 200,
    "PUT /v1/auctions/{auction_id}/terms": 409,
    "GET /v1/auctions/{auction_id}/bids/{bid_id}": 404,
    "DELETE /v1/auctions/{auction_id}/bids/{bid_id}": 409,
    "GET /v1/auctions/{auction_id}/feedback": 409,
    "POST /v1/auctions/{auction_id}/quote": 409,
    "GET /v1/auctions/{auction_id}/events": 409,
}
FEEDBACK = "GET /v1/auctions/{auction_id}/feedback"
EVENTS = "GET /v1/auctions/{auction_id}/events"
TELLS_NO_PRICE = ["winning", "rank"]


def text_of(reply):
    if not reply.content.startswith(b"PK"):
        return reply.text
    with zipfile.ZipFile(io.BytesIO(reply.content)) as workbook:
        return "".join(workbook.read(name).decode() for name in workbook.namelist() if "core" not in name)


def first_reply(http, method, url, body):
    """Of a stream, its first event."""
    with http.stream(method, url, json=body) as reply:
        is_stream = reply.headers.get("content-type", "").startswith("text/event-stream")
        content = next(reply.iter_lines()).encode() if is_stream else reply.read()
        return httpx.Response(reply.status_code, content=content)


@pytest.mark.parametrize(
    ("setup", "also_open"),
    [
        ({}, ()),
        ({"bidding": "rounds", "feedback": TELLS_NO_PRICE}, (FEEDBACK,)),
        ({"bidding": "live", "feedback": TELLS_NO_PRICE}, (FEEDBACK, EVENTS)),
    ],
    ids=["once", "rounds", "live"],
)
def test_every_route_with_a_bidders_token(keyed_service, setup, also_open):
    tender, statuses = Tender(keyed_service, **setup), OPEN_TO_BIDDERS | dict.fromkeys(also_open, 200)
    acme, rival = tender.invite("Acme"), tender.invite("SECRET rival")
    acme.add(rate("south", 5, 4))
    rival.state_terms(fixed_charge="17.875").raise_for_status()
    [rivals_bid] = rival.add(rate("north", "41.625"))
    tender.close()
    job = tender.solve()
    if setup.get("bidding") == "rounds":
        tender.open_round(job, bidders=["Acme", "SECRET rival"]).raise_for_status()
        tender.close()
    assert tender.publish(job).status_code == 200
    elsewhere = tender.http.post("/v1/auctions", json={}).json()["id"]
    ids = {"job_id": job["id"], "bid_id": rivals_bid, "invitation_id": rival.invitation["id"]}
    paths, tried = json.loads(specification_text())["paths"], set()
    routes = [(path, method.upper()) for path in paths for method in paths[path]]
    for path, method in routes:
        for auction_id in (tender.created["id"], elsewhere):
            body = {"bids": []} if method == "POST" else None
            url = path.format(auction_id=auction_id, explanation_id=auction_id, **ids)
            reply = first_reply(acme.http, method, url, body)
            if path.startswith("/v1/"):
                allowed = statuses.get(route := f"{method} {path}")
                assert reply.status_code == (
                    403 if not allowed else 404 if auction_id == elsewhere else allowed
                )
                assert [word for word in (*SECRETS, job["id"], '"counts"') if word in text_of(reply)] == []
                tried.add(route)
            else:
                assert "SECRET" not in reply.text
    assert tried > OPEN_TO_BIDDERS.keys()


def transcript(tender, acme, meanwhile):
    """All that a prying bidder is told, without what is random."""
    lots = [{"id": "north", "reserve": "88.375"}]
    steps = [
        lambda: acme.post([rate("north", 5), rate("south", 6, 4)]),
        lambda: acme.post([rate("north", 7, id="shared")], key="retry"),
        lambda: acme.post([rate("north", 7, id="shared")]),
        lambda: acme.post([rate("north", 7, id="SECRET rival:shared")]),
        lambda: acme.post([rate("north", 7, bidder="SECRET rival")]),
        lambda: acme.post([rate("nort", 7)]),
        lambda: acme.post([rate("north", 500), rate("south", 0, 4)]),
        lambda: acme.post(b"lot,unit price\nnorth,8 USD\n"),
        lambda: acme.post(json.dumps({"items": lots, "bids": []}).encode()),
        lambda: acme.post(
            json.dumps({"bidders": [{"id": "SECRET rival", "fixed_cost": "3.875"}], "bids": []}).encode()
        ),
        lambda: tender.post([rate("south", 9, 4, bidder="Acme")]) and acme.http.get(f"{acme.url}/bids"),
        lambda: acme.http.get(f"{acme.url}/bids?limit=2&cursor=2"),
        *(
            lambda name=name: acme.http.get(acme.bid_url(name))
            for name in (*map(str, range(40)), "SECRET rival:1")
        ),
        lambda: acme.withdraw("SECRET rival:2"),
        lambda: acme.withdraw("shared", key="retry 2"),
        lambda: acme.withdraw("entered-8"),
        lambda: acme.post([rate("north", 4)], replace="all"),
        lambda: acme.http.get(acme.url),
        lambda: acme.http.get(f"{acme.url}/bid-sheet"),
    ]
    for number, step in enumerate(steps):
        if number < 11:
            meanwhile(number)
        reply = step()
        yield reply.status_code, re.sub(r"\b[0-9a-f]{32}\b|\d{4}-\d\d-\d\dT[\d:.]+Z", "", text_of(reply))


@pytest.mark.slow
def test_a_bidder_is_told_the_same_whatever_the_others_do_and_the_hidden_terms_are(keyed_service):
    busy = Tender(keyed_service)
    bare = Tender(
        keyed_service,
        items=[{"id": "north", "quantity": 10}, {"id": "south", "quantity": 4}],
        bidders=[],
        rules=[],
    )
    rival = busy.invite("SECRET rival")
    assert rival.post([rate("north", 1, id="shared")], key="retry").status_code == 201
    assert rival.post(b"lot,unit price\nnorth,8 EUR\n", key="retry 2").status_code == 201
    told = list(transcript(busy, busy.invite("Acme"), lambda _: rival.add(rate("north", "41.625"))))
    assert told == list(transcript(bare, bare.invite("Acme"), lambda _: None))
    assert [status for status, _ in told[:10]] == [201, 201, 422, 201, 422, 422, 201, 201, 422, 422]
    assert [status for status, _ in told[-6:]] == [404, 204, 204, 201, 200, 200]
    assert len(rival.ids()) == 13
    assert "EUR and USD" in busy.solve(ignore_currency=True)["result"]["warnings"][0]["message"]


def test_names_that_run_into_each_other_keep_their_ids_apart(keyed_service):
    tender = Tender(keyed_service)
    ids = [
        tender.invite(name).add(rate("north", 1, id=own))[0]
        for name, own in (("a", "b:c"), ("a:b", "c"), ("a%3Ab", "c"))
    ]
    assert tender.ids() == ids == ["a:b:c", "a%3Ab:c", "a%253Ab:c"]


def test_a_bid_across_a_rule_on_spend_is_refused_without_the_rule(keyed_service):
    rules = [{"name": "SECRET rule", "limit": "spend", "items": ["north"], "max": "77.125"}]
    reply = (
        Tender(keyed_service, rules=rules).invite("Acme").post([{"items": ["north", "south"], "price": 1}])
    )
    assert "bid on them separately" in problem(reply, 422, "invalid_input")["detail"]
    assert not any(word in reply.text for word in (*SECRETS, "rule"))


@pytest.mark.parametrize("read_only", [False, True], ids=["full key", "read-only key"])
def test_no_key_sees_a_sealed_price_until_the_close(keyed_service, read_only):
    tender = Tender(keyed_service, sealed=True, bids=[rate("south", "52.375", 4, bidder="Acme")])
    acme = tender.invite("Acme")
    [bid_id] = acme.add(rate("north", "41.625"))
    http = keyed_service.client(keyed_service.create_key(tender.tenant, read_only))
    paths = json.loads(specification_text())["paths"]
    for path in (path for path in paths if "get" in paths[path] and "job_id" not in path and "/v1" in path):
        text = text_of(http.get(path.format(auction_id=tender.created["id"], bid_id=bid_id)))
        assert "41.625" not in text and "52.375" not in text
    for reply in (http.get(f"{tender.url}/bids"), http.get(tender.bid_url(bid_id)), tender.order()):
        problem(reply, 409, "sealed")
    spy = tender.invite("Acme")
    assert [bid["price"] for bid in spy.bids()] == [None, None]
    assert spy.http.get(spy.bid_url(bid_id)).json()["price"] is spy.get()["receipt"] is None
    assert [bid["price"] for bid in acme.bids()] == [None, "41.625"]
    tender.close()
    assert [bid["price"] for bid in http.get(f"{tender.url}/bids").json()["bids"]] == ["52.375", "41.625"]


def test_a_token_is_in_neither_the_store_nor_the_log(keyed_service):
    tender = Tender(keyed_service)
    acme = tender.invite("Acme")
    acme.post([rate("north", 1)], key="once")
    token, redis = acme.invitation["token"], keyed_service.redis
    assert acme.invitation["url"] == f"{keyed_service.url}/bid#{token}"
    assert token[-48:] not in keyed_service.log() + tender.http.get(f"{tender.url}/invitations").text
    assert token[-48:].encode() not in b"".join(
        redis.hvals(f"bidpack:auction:{tender.created['id']}:invitations")
    )
    problem(keyed_service.client(token[:-48] + "0" * 48).get(tender.url), 401, "unauthorized")
    tender.close()
    tender.publish(job := tender.solve())
    tender.http.delete(f"/v1/jobs/{job['id']}")
    tender.http.delete(tender.url)
    problem(acme.http.get(tender.url), 401, "unauthorized")
    assert redis.keys(f"*{tender.created['id']}*") + redis.keys(f"*{tender.tenant}:invitation*") == []
    assert redis.hget("bidpack:storage", tender.tenant) == b"0"
