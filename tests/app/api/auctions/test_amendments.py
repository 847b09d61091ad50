import pytest

from tests.app.api.auctions.tenders import SECRETS, Tender, in_seconds, rate
from tests.app.calls import problem


@pytest.fixture
def tender(keyed_service):
    return Tender(keyed_service, closes_at=in_seconds(600), sealed=True)


def test_bidders_see_each_amendment_without_what_is_hidden_from_them(tender):
    acme = tender.invite("Acme")
    later = tender.amend(closes_at=in_seconds(900), note="One more week.").json()["closes_at"]
    lots = [{"id": "north", "quantity": 12}, {"id": "south", "reserve": "41.625"}, {"id": "east"}]
    amended = tender.amend(items=lots).json()
    assert [(lot["id"], lot["reserve"]) for lot in amended["items"]] == [
        ("north", "88.375"),
        ("south", "41.625"),
        ("east", None),
    ]

    reply = acme.http.get(acme.url)
    first, second = reply.json()["amendments"]
    assert (first["closes_at"], first["note"], reply.json()["closes_at"]) == (later, "One more week.", later)
    assert second["time"] == amended["amendments"][1]["time"]
    assert (second["before"], second["changed"], second["added"]) == (
        [{"id": "north", "quantity": 10}],
        [{"id": "north", "quantity": 12}],
        [{"id": "east", "quantity": 1}],
    )
    assert [word for word in SECRETS if word in reply.text] == []
    assert acme.add(rate("east", 3, 1), rate("north", 5, 12))


def test_a_bid_that_no_longer_fits_is_withdrawn_logged_and_shown_to_its_bidder_alone(tender):
    acme, rival = tender.invite("Acme"), tender.invite("Birch")
    acme.add(rate("north", 5, min_quantity=8), rate("north", 6), rate("south", 7, 4))
    rival.add(rate("north", 4))
    amended = tender.amend(items=[{"id": "north", "quantity": 6}], remove_items=["south"]).json()
    assert (amended["amendments"][0]["withdrawn_bids"], amended["counts"]["bids"]) == (2, 2)
    assert [(bid["id"], bid["price"], bid["cause"]) for bid in acme.get()["withdrawn_bids"]] == [
        ("Acme:1", "5", "The lot 'north' now has fewer units than this bid needs."),
        ("Acme:3", "7", "The lot 'south' was removed."),
    ]
    assert rival.get()["withdrawn_bids"] == []
    problem(acme.post([rate("south", 7, 4)]), 422, "invalid_input")

    tender.close()
    withdrawn = [
        bid["id"] for entry in tender.log() if entry["action"] == "withdraw" for bid in entry["bids"]
    ]
    assert withdrawn == ["Acme:1", "Acme:3"]
    assert [(won["bidder"], won["quantity"]) for won in tender.solve()["result"]["winners"]] == [("Birch", 6)]


@pytest.mark.parametrize(
    ("change", "place", "words"),
    [
        pytest.param({"closes_at": in_seconds(-5)}, "/closes_at", "never moves earlier", id="earlier"),
        pytest.param({"closes_at": "2127-01-01T12:00"}, "/closes_at", "with its zone", id="no zone"),
        pytest.param({"rules": []}, "/rules", "cannot be amended", id="rules"),
        pytest.param({"items": ["north"]}, "", "changes nothing", id="no change"),
        pytest.param({"items": ["North"]}, "/items/0", "looks like", id="lookalike"),
        pytest.param({"items": [{"id": "north", "quantity": 0}]}, "/items/0/quantity", "", id="no units"),
        pytest.param({"remove_items": ["nort"]}, "/remove_items/0", "'north'", id="misspelt"),
        pytest.param({"remove_items": ["north", "south"]}, "/remove_items", "no lot would", id="all lots"),
        pytest.param({"items": ["south"], "remove_items": ["south"]}, "/items/0", "choose one", id="both"),
    ],
)
def test_a_refused_amendment_changes_nothing(tender, change, place, words):
    [fault] = problem(tender.amend(**change), 422, "invalid_input")["errors"]
    assert fault["location"] == place and words in fault["message"]
    assert tender.get()["amendments"] == []


def test_a_lot_that_a_rule_names_stays(keyed_service):
    tender = Tender(keyed_service, rules=[{"name": "one", "limit": "winners", "max": 1, "items": ["south"]}])
    assert (
        "rules cannot change" in problem(tender.amend(remove_items=["south"]), 422, "invalid_input")["detail"]
    )


def test_a_closed_auction_cannot_be_amended(tender):
    tender.close()
    problem(tender.amend(closes_at=in_seconds(900)), 409, "auction_closed")


def test_a_job_from_before_a_change_of_lots_cannot_be_the_award(keyed_service):
    tender = Tender(keyed_service)
    tender.invite("Acme").add(rate("north", 5))
    job = tender.solve()
    tender.amend(items=[{"id": "north", "quantity": 6}])
    tender.close()
    assert tender.publish(job).status_code == 409
