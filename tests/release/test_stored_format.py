import json
import re
import shutil
import subprocess

import pytest

import bidpack
from tests.app.calls import HARBOUR, ROOT, ended, get, post, problem, solved
from tests.purchases import COST, PAVING
from tests.release.stored_format import LATE_BID, RETRY_HEADERS, restore, stored
from tests.service import Service
from worker.store.auction_scripts import auction_key
from worker.store.jobs import job_key
from worker.store.records import FORMAT_VERSION

VERSIONS = range(1, FORMAT_VERSION + 1)


@pytest.fixture(scope="module", params=VERSIONS, ids="format {}".format)
def store(request):
    return stored(request.param)


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory, store):
    with Service(tmp_path_factory.mktemp("upgraded"), workers=1) as service:
        restore(service.redis, store["commands"])
        yield service


@pytest.fixture
def http(upgraded, store):
    return upgraded.client(store["keys"]["full"])


def assert_keeps(new, old):
    """A later release may add fields, and may change none."""
    if isinstance(old, dict):
        for name, value in old.items():
            assert_keeps(new[name], value)
    elif isinstance(old, list):
        for new_entry, old_entry in zip(new, old, strict=True):
            assert_keeps(new_entry, old_entry)
    else:
        assert new == old


def test_what_was_answered_then_is_answered_now(store, http):
    for path, reply in store["replies"].items():
        assert_keeps(http.get(path).json(), reply)


def test_a_stored_result_still_verifies_and_exports(store, http):
    url = f"/v1/jobs/{store['jobs']['succeeded']}"
    assert bidpack.verify(bidpack.read(HARBOUR), http.get(f"{url}/result").json()).valid
    assert "Acme Freight" in http.get(f"{url}/result?format=csv").text
    assert '"status":"succeeded"' in http.get(f"{url}/events").text


def test_unfinished_jobs_are_solved(store, http):
    for status in ("queued", "running"):
        assert ended(http, store["jobs"][status])["result"]["revenue"] == "14"


@pytest.mark.parametrize("store", VERSIONS[1:], indirect=True, ids="format {}".format)
def test_a_stored_purchase_is_solved_as_a_job_and_as_an_open_auction(store, http):
    assert ended(http, store["jobs"]["queued purchase"])["result"]["cost"] == COST
    assert http.post(f"{store['auctions']['purchase']}/jobs?wait=50").json()["result"]["cost"] == COST


@pytest.mark.parametrize("store", VERSIONS[1:], indirect=True, ids="format {}".format)
def test_a_sealed_tender_goes_on_to_its_award(store, upgraded, http):
    url, bidder = store["invitation"]["url"], upgraded.client(store["invitation"]["token"])
    problem(http.get(f"{url}/bids"), 409, "sealed")
    http.post(f"{url}/close")
    http.post(f"{url}/award", json={"job_id": http.post(f"{url}/jobs?wait=50").json()["id"]})
    assert bidder.get(f"{url}/award").json()["payment"] == "9.5"
    assert "invite" in [entry["action"] for entry in http.get(f"{url}/log").json()["entries"]]


@pytest.mark.parametrize("store", VERSIONS[2:], indirect=True, ids="format {}".format)
def test_a_bidders_own_terms_count_in_the_award(store, upgraded, http):
    url, bidder = store["offers"]["url"], upgraded.client(store["offers"]["token"])
    assert bidder.get(f"{url}/terms").json()["fixed_charge"] == "0.125"
    http.post(f"{url}/close")
    assert http.post(f"{url}/jobs?wait=50").json()["result"]["cost"] == "10369.625"
    assert bidpack.verify(PAVING, http.get(f"/v1/jobs/{store['jobs']['offers']}/result").json()).passes_strict


@pytest.mark.parametrize("store", VERSIONS[:2], indirect=True, ids="format {}".format)
def test_a_bidder_states_terms_in_an_auction_that_was_opened_before_there_were_any(store, upgraded, http):
    url = store["auctions"].get("purchase", store["auctions"]["open"])
    bidder = upgraded.client(http.post(f"{url}/invitations", json={"bidder": "Elm"}).json()["token"])
    assert bidder.put(f"{url}/terms", json={"capacity": 1}).json()["capacity"] == 1
    assert upgraded.redis.hget(auction_key(url.rpartition("/")[2]), "version") == b"%d" % FORMAT_VERSION


def test_new_jobs_are_listed_before_the_old(store, http):
    newest = solved(http)["id"]
    listed = [job["id"] for job in http.get("/v1/jobs").json()["jobs"]]
    assert listed[0] == newest
    assert listed[-len(store["jobs"]) :] == list(store["jobs"].values())[::-1]


def test_an_auction_goes_on_as_it_was_left(store, http):
    open_url, closed_url = store["auctions"]["open"], store["auctions"]["closed"]
    assert http.post(f"{open_url}/bids", json=LATE_BID, headers={"Idempotency-Key": "late bid"}).is_success
    assert len(http.get(f"{open_url}/bids").json()["bids"]) == 3
    assert http.post(f"{open_url}/jobs?wait=50").json()["result"]["revenue"] == "15.5"
    assert http.post(f"{closed_url}/bids", json=LATE_BID).status_code == 409


def test_an_old_job_can_be_published_and_the_archive_says_what_its_log_lacks(store, upgraded, http):
    url = store["auctions"]["closed"]
    job = http.post(f"{url}/jobs?wait=50").json()
    # Release 1 did not note which revision of the bids a job was of.
    description = json.loads(upgraded.redis.hget(job_key(job["id"]), "description"))
    del description["auction_revision"]
    upgraded.redis.hset(job_key(job["id"]), "description", json.dumps(description))
    assert http.post(f"{url}/award", json={"job_id": job["id"]}).status_code == 200
    log = http.get(f"{url}/log").json()
    assert log["complete"] is ("invitation" in store)
    assert {"open", "add", "close", "award"} <= {entry["action"] for entry in log["entries"]}
    verdict = bidpack.verify_archive(http.get(f"{url}/archive").content)
    assert verdict.valid and verdict.has_award, verdict.errors


def test_keys_keep_their_meaning(store, upgraded, http):
    retried = post(http, HARBOUR, RETRY_HEADERS, payments="core", item_shares="true")
    assert retried.json()["id"] == store["jobs"]["succeeded"]
    problem(post(upgraded.client(store["keys"]["read_only"])), 403, "read_only")
    problem(post(upgraded.client(store["keys"]["revoked"])), 401, "unauthorized")


@pytest.mark.parametrize("store", [FORMAT_VERSION], indirect=True, ids="format {}".format)
@pytest.mark.skipif(not shutil.which("redis-cli"), reason="needs redis-cli")
def test_the_manuals_backup_and_restore_work(store, upgraded, http, tmp_path):
    manual = (ROOT / "docs" / "durability.md").read_text("utf-8")
    script = "".join(re.findall(r"```sh\n(.*?)```", manual, re.S)).partition("bidpack serve")[0]
    socket = upgraded.redis.connection_pool.connection_kwargs["path"]
    upgraded.redis.config_set("repl-diskless-sync-delay", 0)
    subprocess.run(["sh", "-ec", script.replace("DATA_DIR/valkey.sock", socket)], cwd=tmp_path, check=True)
    with Service(tmp_path, workers=0, data_dir=tmp_path / "restored") as restored:
        assert get(restored.client(store["keys"]["full"]), store["jobs"]["succeeded"]) == get(
            http, store["jobs"]["succeeded"]
        )
