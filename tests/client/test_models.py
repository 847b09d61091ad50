"""The client keeps up with the API, and with later releases of it."""

import json
import re

import pytest
from pydantic import ValidationError

import bidpack
from bidpack.client import BidderClient, Invitation, Job, OpenAuction
from bidpack.client.replies import read_reply
from bidpack.protocol.amendments import AmendedAuction
from bidpack.protocol.auctions import CreatedAuction
from bidpack.protocol.bidders import CreatedInvitation, ListedInvitation
from bidpack.protocol.jobs import JobWithResult
from tests.app.calls import ROOT, solved
from tests.purchases import TENDER

SPECIFICATION = json.loads((ROOT / "openapi" / "openapi.json").read_text("utf-8"))


def test_the_client_has_every_field_of_the_replies_that_it_merges():
    merged = {
        Job: [JobWithResult],
        OpenAuction: [CreatedAuction, AmendedAuction],
        Invitation: [CreatedInvitation, ListedInvitation],
    }
    for model, replies in merged.items():
        assert model.model_fields.keys() == {name for reply in replies for name in reply.model_fields}


def test_unknown_keys_are_ignored_and_unknown_kinds_kept(service):
    job = solved(service.http, TENDER) | {"priority": 1}
    job["options"] |= {"payments": "dutch", "tie_break": "nearest,earliest", "colour": "red"}
    job["result"]["rules"][0]["limit"] = "distance"
    read = read_reply(json.dumps(job), Job)
    assert (read.options.payments, read.options.tie_break) == ("dutch", "nearest,earliest")
    assert (read.result.rules[0].limit, str(read.result.cost)) == ("distance", job["result"]["cost"])
    with pytest.raises(ValidationError):
        read_reply(json.dumps(job | {"attempts": "many"}), Job)


def test_the_client_calls_every_route(client, monkeypatch):
    called, send = set(), type(client._transport).send

    def note(transport, method, path, **parts):
        called.add((method.lower(), path))
        return send(transport, method, path, **parts)

    monkeypatch.setattr(type(client._transport), "send", note)
    auctions = client.auctions
    assert (client.health().status, client.readiness().workers) == ("ok", 2)
    assert "bidpack_queue_depth" in client.metrics() and client.validate(TENDER).direction == "buy"

    tender = auctions.create(TENDER)
    invitation = auctions.invite(tender, "Westline")
    with BidderClient(invitation.url) as bidder:
        offer = [{"items": ["York-Hull"], "price": "9000"}]
        assert bidder.validate(offer).bids[0]["bidder"] == "Westline"
        [bid_id] = bidder.add_bids(offer).ids
        assert bidder.bid(bid_id).price == auctions.bid(tender, bid_id).price == 9000
        bidder.withdraw(bid_id)
        assert bidder.set_terms(capacity="7.5") == bidder.terms()
        assert [(one.bidder, str(one.capacity)) for one in auctions.terms(tender)] == [("Westline", "7.5")]
    auctions.revoke(tender, auctions.invitations(tender)[0])
    assert auctions.bid_sheet(tender).startswith(b"PK") and auctions.get(tender).revision == 4
    assert len([*auctions.bids(tender)]) == len(TENDER["bids"]) and [*auctions.all()]
    assert auctions.amend(tender, note="Any questions?").amendments[0].note == "Any questions?"
    auctions.close(tender)
    job = client.wait(auctions.submit(tender))
    assert auctions.publish(tender, job) == auctions.award(tender) and auctions.log(tender)
    assert bidpack.verify_archive(auctions.archive(tender)).passes_strict

    other = client.scenario(job, rules=[])
    assert client.compare(job, other).exact and len([*client.scenarios(job)]) == len([*auctions.jobs(tender)])
    assert client.explain(job, "e2") == bidpack.explain(client.auction(job), job.result, "e2")
    assert client.account(job, "e2").outcome == "displaced"
    assert client.breakdown(job).total.bid_total == job.result.cost
    assert client.export(job) and client.certificate(job) and client.proof(job) and client.audit(job)
    assert [lot.id for lot in client.lots(job)] == [
        lot["id"] for lot in TENDER["items"]
    ] and client.award_sheets(job)
    assert [*client.progress(job)] and [*client.jobs()]
    client.delete(client.cancel(client.submit(TENDER)))
    auctions.delete(tender)

    sale = auctions.create({"items": ["north"]}, bidding="rounds", feedback=["rank", "winning"])
    auctions.close(sale)
    assert auctions.open_round(sale, client.wait(auctions.submit(sale))).round == 2
    assert [ended.round for ended in auctions.rounds(sale).rounds] == [1]
    live = auctions.create({"items": ["north"]}, bidding="live")
    with BidderClient(auctions.invite(live, "Westline").url) as bidder:
        bidder.add_bids([{"items": ["north"], "price": bidder.quote("north").price_to_win}])
        assert bidder.feedback().bids[0].winning
    auctions.close(live)
    assert [*auctions.events(live)][-1].board.total == auctions.board(live).total > 0

    def is_called(method, template):
        pattern = re.sub(r"\{\w+\}", "[^/]+", template)
        return any(method == used and re.fullmatch(pattern, path) for used, path in called)

    routes = [(method, path) for path, operations in SPECIFICATION["paths"].items() for method in operations]
    # The client has both results by then, and compares them itself.
    assert [route for route in routes if not is_called(*route)] == [("get", "/v1/jobs/{job_id}/comparison")]
