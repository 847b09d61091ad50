import pytest

import bidpack
from tests.app.calls import SMALL, problem
from tests.purchases import CAP, COST, COST_OF_CAP, ONE_CARRIER, TENDER


@pytest.fixture(scope="module")
def http(keyed_service):
    return keyed_service.client(keyed_service.create_key("scenarios"))


@pytest.fixture
def base(http):
    return http.post("/v1/jobs?wait=50", json=TENDER | {"options": {"seed": 7}}).json()


def ask(http, job, body, **more):
    return http.post(f"/v1/jobs/{job['id']}/jobs?wait=50", json=body, **more)


def scenario(http, job, **body):
    reply = ask(http, job, body)
    assert reply.status_code == 200, reply.text
    return reply.json()


def won(job):
    return {winner["bid"]: winner["quantity"] for winner in job["result"]["winners"]}


def test_an_odd_price_is_warned_of_until_a_scenario_leaves_its_bid_out(http):
    slip = {"id": "slip", "bidder": "Eastway", "items": ["York-Hull"], "price": "0.7"}
    job = http.post("/v1/jobs?wait=50", json=TENDER | {"bids": [*TENDER["bids"], slip]}).json()
    jobs = job, scenario(http, job, rules=[]), scenario(http, job, exclude_bids=["slip"])
    codes = [[warning["code"] for warning in one["result"]["warnings"]] for one in jobs]
    assert [found.count("odd_price") for found in codes] == [1, 1, 0]


def test_other_rules_are_solved_named_and_compared(http, base):
    free = scenario(http, base, name="No rules", rules=[], options={"time_limit": 5})
    assert (free["name"], free["result"]["cost"]) == ("No rules", "134000")
    assert (free["options"]["seed"], free["options"]["time_limit"]) == (7, 5)
    assert free["result"]["warnings"][0]["code"] == "what_if"
    comparison = http.get(f"/v1/jobs/{free['id']}/comparison", params={"with": base["id"]}).json()
    assert (comparison["other"]["total"], comparison["difference"]["total"]) == (COST, COST_OF_CAP)


def test_a_required_bid_wins_and_the_result_verifies(http, base):
    required = scenario(http, base, require_bids=["e2", "e2"])
    assert won(required)["e2"] >= 1 and "e2" not in won(base)
    auction = bidpack.read(http.get(f"/v1/jobs/{required['id']}/auction").content)
    assert [rule.name for rule in auction.rules] == [CAP["name"], "bid e2 must win"]
    assert bidpack.verify(auction, required["result"]).valid
    assert len(scenario(http, required, require_bids=["e2"])["result"]["rules"]) == 2


def test_a_plain_sale_takes_a_required_bid(http):
    sale = http.post("/v1/jobs?wait=50", json=SMALL).json()
    loser = next(bid["id"] for bid in SMALL["bids"] if bid["id"] not in won(sale))
    assert loser in won(scenario(http, sale, require_bids=[loser]))


def test_changes_add_up_along_a_chain_that_is_listed_together(http, base):
    assert [job["id"] for job in http.get(f"/v1/jobs/{base['id']}/jobs").json()["jobs"]] == [base["id"]]
    rules = [{"limit": "units", "bidders": ["Quickhaul"], "max": 50}, CAP]
    first = scenario(http, base, exclude_bidders=["Quickhaul"], rules=rules)
    second = scenario(http, first, exclude_bids=["n2"], reprice_bids={"e2": 1})
    assert (second["name"], won(second)) == ("What-if: Two lanes", {"n1": 112, "e1": 8, "e2": 40})
    assert second["scenario"] == {
        "source_id": first["id"],
        "base_id": base["id"],
        "other_rules": True,
        "exclude_bidders": ["Quickhaul"],
        "exclude_bids": ["n2"],
        "require_bids": [],
        "reprice_bids": {"e2": "1"},
    }
    http.delete(f"/v1/jobs/{first['id']}")
    for job in (base, second):
        listed = http.get(f"/v1/jobs/{job['id']}/jobs").json()["jobs"]
        assert [one["id"] for one in listed] == [second["id"], base["id"]]


def test_a_conflict_names_the_rules(http, base):
    conflict = scenario(http, base, rules=[CAP, ONE_CARRIER])["result"]["conflict"]
    assert conflict["rules"] == [CAP["name"], ONE_CARRIER["name"]]


@pytest.mark.parametrize(
    ("body", "location", "cause"),
    [
        pytest.param({"require_bids": ["e22"]}, "/require_bids/0", "did you mean 'e2'", id="unknown bid"),
        pytest.param(
            {"require_bids": ["e2"], "exclude_bidders": ["Eastway"]},
            "/require_bids/0",
            "required and left out",
            id="required and left out",
        ),
        pytest.param({"reprice_bids": {"e2": "-1"}}, "/reprice_bids/e2", "negative", id="negative price"),
        pytest.param({"reprice_bids": ["e2"]}, "/reprice_bids", "must map", id="list for a map"),
        pytest.param(
            {"rules": [{"limit": "units", "item_tag": "nort", "max": 1}]},
            "/rules/0/item_tag",
            "'north'",
            id="unknown tag",
        ),
        pytest.param(
            {"rules": [{"limit": "units", "bids": ["e2"], "min": 1}], "exclude_bids": ["e2"]},
            "/rules/0/bids/0",
            "left out",
            id="rule on a bid left out",
        ),
        pytest.param({"require": []}, "/require", "did you mean 'require_bids'", id="misspelt key"),
    ],
)
def test_a_fault_is_located(http, base, body, location, cause):
    [fault] = problem(ask(http, base, body), 422, "invalid_input")["errors"]
    assert fault["location"] == location
    assert cause in fault["message"]


def test_a_retry_gets_the_same_job_and_another_tenant_none(keyed_service, http, base):
    first, again = (ask(http, base, {"rules": []}, headers={"Idempotency-Key": base["id"]}) for _ in range(2))
    assert first.json()["id"] == again.json()["id"]
    stranger = keyed_service.client(keyed_service.create_key("scenarios-stranger"))
    own = stranger.post("/v1/jobs?wait=50", json=TENDER).json()
    problem(ask(stranger, base, {}), 404, "not_found")
    problem(stranger.get(f"/v1/jobs/{base['id']}/jobs"), 404, "not_found")
    problem(stranger.get(f"/v1/jobs/{own['id']}/comparison?with={base['id']}"), 404, "not_found")
