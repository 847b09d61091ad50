"""A closed tender's archive, and checking it without a server."""

import io
import json
import zipfile
from types import SimpleNamespace

import pytest

import bidpack
from tests.app.api.auctions.tenders import Tender, in_seconds, rate
from tests.app.calls import problem
from tests.service import Service, eventually, run_bidpack


@pytest.fixture(scope="module")
def story(keyed_service):
    tender = Tender(keyed_service, closes_at=in_seconds(600), bidders=[])
    acme, birch, cedar = map(tender.invite, ("Acme", "Birch", "Cedar"))
    receipts = {
        "replaced": acme.post([rate("north", 9)]),
        "standing": acme.post([rate("north", 8), rate("south", 9, 4)], replace="all"),
        "amended": birch.post([rate("north", 7, min_quantity=10), rate("south", 6, 4)]),
        "left out": cedar.post([rate("north", 1)]),
    }
    tender.amend(items=[{"id": "north", "quantity": 9}], closes_at=in_seconds(900), note="Fewer loads.")
    birch.post([rate("nort", 1)])
    tender.close()
    cedar.post([rate("north", 0)])
    job = tender.solve()
    tender.publish(job)
    plain = tender.archive()
    scenario = tender.http.post(f"/v1/jobs/{job['id']}/jobs?wait=50", json={"exclude_bidders": ["Cedar"]})
    tender.publish(scenario.json()).raise_for_status()
    receipts = {name: reply.json()["receipt"] for name, reply in receipts.items()}
    return SimpleNamespace(plain=plain, archive=tender.archive(), receipts=receipts)


def edited(archive, edits):
    """`edits` has, for some files, a function that changes the JSON in place."""
    with zipfile.ZipFile(io.BytesIO(archive)) as source, zipfile.ZipFile(copy := io.BytesIO(), "w") as target:
        for name in source.namelist():
            content = source.read(name)
            if name in edits:
                edits[name](document := json.loads(content))
                content = json.dumps(document)
            target.writestr(name, content)
    return copy.getvalue()


def first(log, action):
    return next(entry for entry in log["entries"] if entry["action"] == action)


def test_the_log_leads_to_the_award(story):
    verdict = bidpack.verify_archive(story.plain)
    assert verdict.passes_strict and verdict.changes == []
    assert "The log has 2 requests that came late or could not be used." in verdict.notes


def test_what_the_scenario_left_out_and_what_became_of_each_receipt(story):
    verdict = bidpack.verify_archive(story.archive, story.receipts.values())
    assert verdict.valid and verdict.changes == ["All bids of 'Cedar' were left out (1)."]
    replaced, standing, amended, left_out = verdict.receipts
    assert [finding.standing for finding in verdict.receipts] == [0, 2, 1, 0]
    assert story.receipts["standing"]["received_at"][:19] in replaced.account[1]
    assert "replaced by the bidder's own upload" in replaced.account[1]
    assert "took part in the award" in standing.account[1]
    assert "withdrawn by an amendment" in amended.account[1]
    assert "left out by the award's scenario" in left_out.account[1]


@pytest.mark.parametrize(
    "change", [{"sha256": "0" * 64}, {"received_at": "2026-01-01T00:00:00Z"}, {"bidder": "Birch"}], ids=str
)
def test_a_receipt_that_the_log_lacks_fails(story, change):
    verdict = bidpack.verify_archive(story.archive, [story.receipts["standing"] | change])
    assert not verdict.valid and "matches no upload" in verdict.errors[0]


TAMPERING = {
    "a price in the log": ("log.json", lambda log: first(log, "add")["bids"][0].update(price="1")),
    "an upload cut from the log": ("log.json", lambda log: log["entries"].remove(first(log, "add"))),
    "a withdrawal cut from the log": ("log.json", lambda log: log["entries"].remove(first(log, "withdraw"))),
    "a late upload": ("log.json", lambda log: first(log, "add").update(time="2127-01-01T00:00:00Z")),
    "a listed bid": ("bids.json", lambda bids: bids[1].update(price="1")),
    "the lots": ("lots.json", lambda lots: lots[0].update(quantity=3)),
    "the announced lots": ("announcement.json", lambda said: said["items"][1].update(quantity=3)),
    "an amendment": ("amendments.json", list.clear),
    "a solved price": ("award/auction.json", lambda auction: auction["bids"][0].update(price="1")),
    "a solved bid": ("award/auction.json", lambda auction: auction["bids"].pop()),
    "a silent exclusion": ("award/job.json", lambda job: job.update(scenario=None)),
    "the cost": ("award/result.json", lambda result: result.update(cost="1")),
}


@pytest.mark.parametrize("name", TAMPERING)
def test_tampering_is_found(story, name):
    assert not bidpack.verify_archive(edited(story.archive, dict([TAMPERING[name]]))).valid


def test_an_award_under_other_terms_than_were_announced_fails_the_strict_check(keyed_service):
    tender = Tender(keyed_service, options={"payments": "vcg"})
    for bidder, price in (("Acme", 5), ("Birch", 6)):
        tender.invite(bidder).add(rate("north", price))
    problem(tender.http.get(f"{tender.url}/archive"), 409, "auction_open")
    tender.close()
    assert not bidpack.verify_archive(tender.archive()).has_award
    tender.publish(tender.solve(payments="pay_as_bid")).raise_for_status()
    assert bidpack.verify_archive(tender.archive()).objections == ["terms"]


def test_the_command_line(story, tmp_path):
    (archive := tmp_path / "tender.zip").write_bytes(story.archive)
    (receipt := tmp_path / "receipt.json").write_text(json.dumps(story.receipts["replaced"]))
    checked = run_bidpack("verify", archive, "--receipt", receipt)
    assert checked.returncode == 0, checked.stderr
    assert "All bids of 'Cedar' were left out" in checked.stdout and "replaced by" in checked.stdout


@pytest.mark.parametrize("cut", [0, 100, -30], ids="the first {} bytes".format)
def test_a_damaged_archive_is_unreadable(story, cut):
    with pytest.raises(bidpack.InputError):
        bidpack.verify_archive(story.archive[:cut])


def test_a_time_without_a_zone_is_unreadable(story):
    edits = {"log.json": lambda log: first(log, "add").update(time="2026-01-01T00:00:00")}
    with pytest.raises(bidpack.InputError, match="has no zone"):
        bidpack.verify_archive(edited(story.archive, edits))


@pytest.mark.slow
def test_a_published_award_outlasts_retention_and_its_jobs_deletion_but_not_its_auction(tmp_path):
    with Service(tmp_path, workers=1, retention_seconds=3) as service:
        tender = Tender(service)
        tender.invite("Acme").add(rate("north", 5))
        tender.close()
        tender.publish(award := tender.solve()).raise_for_status()
        url, other = (f"/v1/jobs/{job['id']}" for job in (award, tender.solve()))
        eventually(lambda: tender.http.get(other).status_code == 404)
        assert tender.http.get(url).status_code == 200

        assert tender.http.delete(url).is_success
        verdict = bidpack.verify_archive(tender.archive())
        assert verdict.has_award and verdict.passes_strict
        tender.http.delete(tender.url)
        eventually(
            lambda: not any(service.redis.keys(f"*{name}*") for name in (tender.created["id"], award["id"]))
        )
