"""Rounds: the provisional award, feedback, and bids that can only improve."""

import io
import json
import zipfile

import pytest

import bidpack
from tests.app.api.auctions.tenders import Tender, in_seconds, rate
from tests.app.calls import problem, solved

ROUNDS = {
    "bidding": "rounds",
    "sealed": True,
    "feedback": ["winning", "rank", "best_price", "price_to_win"],
    "min_improvement": 2,
    "bidders": [],
    "rules": [],
}
ACME = [rate("north", 50, id="n"), rate("south", 40, 4, id="s")]
ACME_TERMS = {"capacity": 20, "discounts": [{"min_spend": 650, "percent": 10}], "fixed_charge": 5}


def first_round(service, **changes):
    """Closed. Acme wins both lots, for 599."""
    tender = Tender(service, **ROUNDS | changes)
    acme, cove = tender.invite("Acme"), tender.invite("Cove")
    acme.add(*ACME)
    acme.state_terms(**ACME_TERMS).raise_for_status()
    cove.add(rate("north", 55, id="n", min_quantity=10))
    tender.close()
    return tender, acme, cove


@pytest.fixture(scope="module")
def second_round(keyed_service):
    """For requests that are refused, and so leave it as it is."""
    tender, acme, _ = first_round(keyed_service)
    tender.open_round(tender.solve()).raise_for_status()
    acme.feedback()
    return acme


def test_two_rounds(keyed_service):
    tender, acme, cove = first_round(keyed_service)
    assert cove.feedback()["bids"] == []
    job = tender.solve()
    opened = tender.open_round(job, closes_at=in_seconds(600))
    assert (opened.status_code, opened.json()["status"], opened.json()["round"]) == (201, "open", 2)

    told = {"id": "Cove:n", "winning": False, "rank": 2, "best_price": "50", "price_to_win": "43.2"}
    assert cove.feedback() == {"round": 2, "revision": 3, "bids": [told]}
    assert [row["winning"] for row in acme.feedback()["bids"]] == [True, True]
    assert cove.post([rate("north", "43.2", id="n", min_quantity=10)], replace="same_id").status_code == 201
    assert acme.post([*ACME, rate("south", 45, 2)], replace="all").status_code == 201
    assert acme.state_terms(**ACME_TERMS | {"capacity": 30}).status_code == 200
    # The round is sealed, from keys and from rivals.
    for part in ("bids", "terms"):
        problem(tender.http.get(f"{tender.url}/{part}"), 409, "sealed")
    problem(tender.order(), 409, "sealed")
    problem(tender.http.get(f"{tender.url}/log"), 409, "auction_open")
    assert (acme.feedback()["revision"], cove.feedback()["bids"]) == (3, [told])

    tender.close()
    problem(tender.publish(job), 409, "not_an_award")
    final = tender.solve()
    assert final["result"]["objective"] == "597"
    tender.publish(final).raise_for_status()
    problem(tender.open_round(final), 409, "awarded")
    (ended,) = tender.http.get(f"{tender.url}/rounds").json()["rounds"]
    assert (ended["job_id"], ended["winners"]) == (job["id"], [{"bidder": "Acme", "bids": 2, "total": "599"}])
    verdict = bidpack.verify_archive(tender.archive())
    assert verdict.valid, verdict.errors
    assert any("2 rounds" in note for note in verdict.notes)


@pytest.mark.parametrize(
    ("bids", "replace", "cause"),
    [
        ([rate("north", 51, id="n")], "same_id", "worse price than 50"),
        ([rate("north", 49, id="n")], "same_id", "bid 48 or less"),
        ([rate("north", 49)], None, "bid 48 or less"),
        ([rate("north", 0, id="n")], "same_id", "price 0"),
        ([rate("north", 40, 9, id="n")], "same_id", "fewer quantities"),
        ([rate("north", 40, id="n", min_quantity=2)], "same_id", "fewer quantities"),
        ([rate("south", 40, 4, id="n")], "same_id", "other lots"),
        ([rate("north", 48, id="n", fixed_charge=30)], "same_id", "higher charge"),
        ([rate("north", 50, id="n", xor_groups=["g"])], "same_id", "either-or"),
        ([rate("north", 48, id="n")], "same_id", "threshold of your discount"),
        ([ACME[0]], "all", "would be withdrawn"),
    ],
    ids=[
        "worse",
        "small step",
        "copy",
        "zero",
        "fewer",
        "higher least",
        "other lot",
        "charge",
        "group",
        "discount",
        "dropped",
    ],
)
def test_no_bid_can_be_worsened(second_round, bids, replace, cause):
    query = {"replace": replace} if replace else {}
    checked = second_round.http.post(f"{second_round.url}/validate", json={"bids": bids}, params=query)
    for reply in (checked, second_round.post(bids, **query)):
        assert cause in problem(reply, 422, "invalid_input")["detail"]


@pytest.mark.parametrize(
    "worse",
    [
        {"capacity": 19},
        {"fixed_charge": 6},
        {"discounts": []},
        {"discounts": [{"min_spend": 651, "percent": 10}]},
    ],
    ids=["capacity", "charge", "no discount", "harder discount"],
)
def test_no_terms_can_be_worsened(second_round, worse):
    problem(second_round.state_terms(**ACME_TERMS | worse), 422, "invalid_input")
    beside_bids = json.dumps({"bids": [], "terms": ACME_TERMS | worse}).encode()
    problem(second_round.post(beside_bids), 422, "invalid_input")


def test_no_bid_can_be_withdrawn(second_round):
    problem(second_round.withdraw("n"), 409, "binding")
    problem(second_round.post(b'{"bids": [], "withdraw": ["n"]}'), 422, "invalid_input")


def test_a_shortlist_and_a_scenario(keyed_service):
    tender, acme, cove = first_round(keyed_service, feedback=["winning"])
    job = tender.solve({"exclude_bids": ["Acme:n"]})
    assert "'Cove'" in problem(tender.open_round(job, bidders=["Covee"]), 422, "invalid_input")["detail"]
    tender.open_round(job, bidders=["Acme"]).raise_for_status()
    assert acme.feedback()["bids"] == [{"id": "Acme:s", "winning": True}, {"id": "Acme:n", "winning": False}]
    assert (cove.get()["shortlisted"], cove.feedback()["bids"], len(cove.bids())) == (False, [], 1)
    assert "Acme" not in json.dumps(cove.get())
    problem(cove.post([rate("south", 1, 4)]), 403, "not_shortlisted")
    problem(cove.state_terms(), 403, "not_shortlisted")


def test_only_a_closed_auction_that_announced_rounds_has_another(keyed_service):
    once = Tender(keyed_service, sealed=True)
    once.close()
    problem(once.open_round(once.solve()), 409, "no_rounds")
    tender, *_ = first_round(keyed_service)
    problem(tender.open_round(solved(tender.http)), 409, "not_an_award")
    job = tender.solve()
    assert [tender.open_round(job, key="k").status_code for _ in range(2)] == [201, 201]
    problem(tender.open_round(job), 409, "auction_open")
    assert tender.get()["round"] == 2


def test_a_second_invitation_cannot_probe_this_rounds_prices(keyed_service):
    tender, _, cove = first_round(keyed_service)
    tender.open_round(tender.solve()).raise_for_status()
    cove.add(rate("south", "41.625", 4, id="s"))
    spy = tender.invite("Cove")
    assert [one["price"] for one in spy.bids()] == ["55", None]
    replies = [spy.post([rate("south", price, 4, id="s")], replace="same_id") for price in (1, 41, 90)]
    assert len({reply.text for reply in replies}) == 1
    assert spy.post([rate("south", 41, 4)]).status_code == 201
    tender.close()
    assert bidpack.verify_archive(tender.archive()).valid


def with_log(archive, change):
    """The archive, after `change` has edited the entries of its log."""
    edited = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(archive)) as source, zipfile.ZipFile(edited, "w") as target:
        log = json.loads(source.read("log.json"))
        change(log["entries"])
        for name in source.namelist():
            target.writestr(name, json.dumps(log) if name == "log.json" else source.read(name))
    return edited.getvalue()


def test_the_replay_finds_what_a_round_does_not_allow(keyed_service):
    tender, acme, cove = first_round(keyed_service)
    tender.open_round(tender.solve()).raise_for_status()
    cove.post([rate("north", 50, id="n", min_quantity=10)], replace="same_id").raise_for_status()
    tender.withdraw("Acme:s").raise_for_status()
    tender.close()
    archive = tender.archive()
    assert bidpack.verify_archive(archive).valid

    def errors(change):
        return " ".join(bidpack.verify_archive(with_log(archive, change)).errors)

    assert "withdrew a binding bid" in errors(lambda log: log[-2].update(key=acme.invitation["id"]))
    assert "worse price" in errors(lambda log: log[-3]["bids"][0].update(price="56"))
    assert "shortlist" in errors(lambda log: log[-5].update(shortlist=["Acme"]))
    assert "after the close" in errors(lambda log: log.pop(-5))


def test_nothing_that_a_bidder_sees_moves_with_a_rivals_sealed_bids(keyed_service):
    tender, acme, cove = first_round(keyed_service)
    tender.open_round(tender.solve()).raise_for_status()

    def seen():
        return cove.feedback(), cove.get() | {"now": None}, cove.bids()

    before = seen()
    acme.add(rate("north", 3, 2))
    acme.state_terms(**ACME_TERMS | {"fixed_charge": 0}).raise_for_status()
    assert seen() == before
