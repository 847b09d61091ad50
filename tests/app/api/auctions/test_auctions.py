import json
import re
import shutil
import subprocess

import pytest

import bidpack
from tests.app.api.auctions.calls import Desk, bid, retry_key
from tests.app.api.test_access import ROUTES, filled
from tests.app.calls import HARBOUR, HARBOUR_REVENUE, ROOT, SMALL, problem, solved
from tests.service import Service
from worker.store.records import FORMAT_VERSION


@pytest.mark.parametrize(
    "body",
    [b"", b"{}", b'{"bids": []}', b'{"items": []}'],
    ids=["empty body", "empty object", "no bids", "no items"],
)
def test_an_auction_can_start_with_nothing(service, body):
    desk = Desk(service.http, body)
    assert (desk.created["status"], desk.created["items_declared"]) == ("open", False)
    assert desk.solve()["result"]["winners"] == []


def test_an_auction_without_bids_is_checked_like_any_other(service):
    reply = service.http.post("/v1/auctions", content=rb'{"name": "\ud800", "items": [1.5], "bid": []}')
    faults = problem(reply, 422, "invalid_input")["errors"]
    assert [fault["location"] for fault in faults] == ["/bid", "/name", "/items/0/id"]


def test_bids_sent_one_by_one_give_the_result_of_the_whole_file(service):
    whole = json.loads(HARBOUR)
    desk = Desk(service.http, {"name": whole["name"], "items": whole["items"]})
    for entry in whole["bids"]:
        desk.add(entry)
    desk.close()
    job = desk.solve()
    assert (job["name"], job["auction_id"]) == (whole["name"], desk.created["id"])
    assert job["result"]["revenue"] == solved(service.http, HARBOUR)["result"]["revenue"] == HARBOUR_REVENUE
    assert bidpack.verify(bidpack.read(HARBOUR), job["result"]).valid


@pytest.mark.parametrize(
    ("body", "declared"),
    [
        pytest.param(b'{"items": ["a"]}', True, id="JSON with items"),
        pytest.param(b'{"bids": [{"items": ["a"], "price": 1}]}', False, id="JSON with bids alone"),
        pytest.param(b"bidder,items,price\nAcme,a,1\n", False, id="list"),
        pytest.param(b"bidder,a,b,price\nAcme,x,,1\n", True, id="matrix"),
        pytest.param(b"goods 2\nbids 1\ndummy 0\n0 5 1 #\n", True, id="CATS"),
    ],
)
def test_items_are_fixed_only_if_the_input_lists_them(service, body, declared):
    desk = Desk(service.http, body)
    assert desk.get()["items_declared"] is declared
    assert desk.post([bid("other")]).status_code == (422 if declared else 201)


def test_reserves_from_a_second_file_outlive_the_bids_on_their_items(service):
    files = {"file": b"items,price\na,5\nb,5\n", "reserves": b"item,reserve\na,3\n"}
    url = service.http.post("/v1/auctions", files=files).headers["location"]
    for bid_id in "01":
        service.http.delete(f"{url}/bids/{bid_id}")
    result = service.http.post(f"{url}/jobs?wait=50").json()["result"]
    assert (result["unsold"], result["objective"]) == (["a"], "3")


def test_bids_without_a_bidder_are_each_their_own_under_xor(service):
    desk = Desk(service.http, {"language": "xor"})
    for entry in (bid("a"), bid("b"), bid("c", bidder="0"), bid("d", 2, bidder="0")):
        desk.add(entry)
    assert [winner["bid"] for winner in desk.solve()["result"]["winners"]] == ["0", "1", "3"]


def test_options_come_from_the_query_then_the_body_then_the_auction(service):
    desk = Desk(service.http, {"options": {"seed": 1, "gap": 0.5}}, time_limit=3)
    options = desk.order({"options": {"seed": 2, "time_limit": 4}}, time_limit=5).json()["options"]
    assert (options["gap"], options["seed"], options["time_limit"]) == (0.5, 2, 5)
    assert desk.order().json()["options"]["time_limit"] == 3


def test_a_what_if_leaves_bids_out_of_one_job_and_says_so(service):
    desk = Desk(service.http, SMALL)
    job = desk.solve({"exclude_bidders": ["Acme"], "exclude_bids": ["c"]})
    assert (job["name"], job["result"]["revenue"]) == ("What-if: Two berths", "6")
    assert job["result"]["unsold"] == ["north"]
    assert "without bidder 'Acme' and bid 'c'" in job["result"]["warnings"][0]["message"]
    assert desk.solve()["result"]["revenue"] == "14"


@pytest.mark.parametrize(
    ("body", "location", "cause"),
    [
        pytest.param(
            {"exclude_bidders": ["Acme", "Acne"]},
            "/exclude_bidders/1",
            "did you mean 'Acme'",
            id="unknown bidder",
        ),
        pytest.param(
            {"exclude_bids": [7]}, "/exclude_bids/0", "no standing bid has the id '7'", id="unknown bid"
        ),
        pytest.param({"exclude_bids": "a"}, "/exclude_bids", "must be a list", id="text for a list"),
        pytest.param(
            {"exclude_bidder": []}, "/exclude_bidder", "did you mean 'exclude_bidders'", id="misspelt key"
        ),
        pytest.param({"payments": "vcg"}, "/payments", "belongs in 'options'", id="option out of place"),
        pytest.param(
            {"options": {"time_limit": 1e6}}, "/options/time_limit", "at most 3600", id="time limit too long"
        ),
        pytest.param([], "", "must be an object", id="list for an object"),
    ],
)
def test_a_job_that_cannot_be_meant_is_refused(service, body, location, cause):
    (fault,) = problem(Desk(service.http, SMALL).order(body), 422, "invalid_input")["errors"]
    assert fault["location"] == location
    assert cause in fault["message"]


def test_a_retried_job_is_the_first_whatever_has_changed(store):
    desk = Desk(store.http, SMALL)
    first = desk.order({"exclude_bids": ["a"]}, "once").json()["id"]
    desk.withdraw("a")
    assert desk.order({"exclude_bids": ["a"]}, "once").json()["id"] == first
    problem(desk.order({}, "once"), 422, "idempotency_key_reused")


def test_an_auction_lists_its_own_jobs(store):
    desk, other = Desk(store.http), Desk(store.http)
    jobs = [each.order().json()["id"] for each in (desk, other, desk, desk)]
    store.http.delete(f"/v1/jobs/{jobs[2]}")
    page = store.http.get(f"{desk.url}/jobs?limit=1").json()
    last = store.http.get(f"{desk.url}/jobs", params={"cursor": page["next_cursor"]}).json()
    assert [job["id"] for job in page["jobs"] + last["jobs"]] == [jobs[3], jobs[0]]


def test_deleting_leaves_only_the_jobs(store):
    before = set(store.redis.keys())
    created = [store.http.post("/v1/auctions", json=SMALL, headers=retry_key("new")) for _ in range(2)]
    assert created[0].json() == created[1].json()
    url = created[0].headers["location"]
    store.http.post(f"{url}/bids", json={"bids": [bid()]}, headers=retry_key("add"))
    store.http.delete(f"{url}/bids/a", headers=retry_key("withdraw"))
    job_id = store.http.post(f"{url}/jobs").json()["id"]
    assert store.http.delete(url).status_code == 204
    problem(store.http.get(url), 404, "not_found")
    assert len(store.http.get(f"/v1/jobs/{job_id}/auction").json()["bids"]) == 3
    store.http.delete(f"/v1/jobs/{job_id}")
    assert not [
        key for key in set(store.redis.keys()) - before if b"auction:" in key or b"idempotency" in key
    ]


def test_auctions_are_listed_newest_first_and_only_to_their_tenant(keyed_service):
    http, rival = (keyed_service.client(keyed_service.create_key(name)) for name in ("lister", "outsider"))
    desks = [Desk(http, SMALL) for _ in range(3)]
    ids = [desk.created["id"] for desk in desks]
    desks[1].close()

    def listed(client, **query):
        page = client.get("/v1/auctions", params=query).json()
        return [auction["id"] for auction in page["auctions"]], page["next_cursor"]

    first, cursor = listed(http, limit=2)
    assert first + listed(http, cursor=cursor)[0] == ids[::-1]
    assert listed(http, status="closed") == ([ids[1]], None)
    assert listed(http, status="open") == ([ids[2], ids[0]], None)
    assert listed(rival) == ([], None)

    routes = [(method, path.replace("{bid_id}", "a")) for method, path in ROUTES if "{auction_id}" in path]
    assert len(routes) == 27
    for method, path in routes:
        theirs, nobodys = (
            rival.request(method, filled(path, name), json={"bids": []}) for name in (ids[0], "x")
        )
        assert problem(theirs, 404, "not_found") == nobodys.json()
    assert desks[0].ids() == ["a", "b", "c"]


def test_a_later_format_is_neither_read_nor_changed(store):
    desk = Desk(store.http)
    key = f"bidpack:auction:{desk.created['id']}"
    store.redis.hset(key, "version", FORMAT_VERSION + 1)
    problem(desk.post([bid()]), 503, "newer_format")
    store.redis.hset(key, "version", 1)
    assert desk.ids() == []


def test_limits_hold_for_a_request_and_for_the_sum_of_requests(tmp_path):
    limits = {"max_batch_size": 3, "max_bids": 4, "max_items": 4, "max_body_bytes": 900}
    with Service(tmp_path, workers=0, **limits) as service:

        def cause(reply):
            return problem(reply, 413, "too_large")["detail"]

        desk = Desk(service.http)
        assert "one request may bring an open auction 3 bids" in cause(desk.post([bid()] * 4))
        desk.add(bid("a b c"), bid(), bid())
        assert "more than 4 bids" in cause(desk.post([bid()] * 2))
        assert "more than 4 items" in cause(desk.post([bid("d e")]))
        assert "more than 900 bytes" in cause(desk.post([bid("d" * 250, id="i" * 250, bidder="b" * 250)]))
        desk.withdraw("0")
        assert desk.add(bid("d e"), bid("f")) == ["3", "4"]


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_the_manuals_example_works(service):
    script = re.search(r"```sh\n(.*?)```", (ROOT / "docs" / "open-auctions.md").read_text("utf-8"), re.S)[1]
    script = script.replace("http://127.0.0.1:8000", service.url)
    printed = subprocess.run(["sh", "-ec", script], capture_output=True, text=True, check=True).stdout
    assert '"rule":"vcg","exact":true,"total":"110"' in printed
