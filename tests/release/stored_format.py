"""A store of each format version, with what the API answered from it.

`python -m tests.release.stored_format` writes the present version's file, if there is none. These files
stand for stores that users have, so none is ever written again: a new format gets a new file.
"""

import base64
import json
import tempfile
from pathlib import Path

from app.keys import KeyStore
from tests.app.calls import HARBOUR, SMALL, post, submit
from tests.purchases import INFEASIBLE, PAVING, TENDER
from tests.service import Service
from tests.worker.steps import enlist, take
from worker.store.records import FORMAT_VERSION

RETRY_HEADERS = {"Idempotency-Key": "tender 41"}
LATE_BID = {"bids": [{"bidder": "Dune", "items": ["north"], "price": "9.5"}]}


def _path(version):
    return Path(__file__).with_name(f"format_{version}.json")


def stored(version):
    return json.loads(_path(version).read_text("utf-8"))


def dump(redis):
    """The commands that rebuild the store. Unlike a snapshot, they load into any Redis or Valkey."""
    for key in sorted(redis.keys()):
        if redis.ttl(key) != -1:
            continue  # RQ's notes on workers and on ended jobs, which would have expired.
        match redis.type(key):
            case b"string":
                words = [b"SET", key, redis.get(key)]
            case b"list":
                words = [b"RPUSH", key, *redis.lrange(key, 0, -1)]
            case b"set":
                words = [b"SADD", key, *sorted(redis.smembers(key))]
            case b"hash":
                words = [b"HSET", key, *(word for field in redis.hgetall(key).items() for word in field)]
            case b"zset":
                members = redis.zrange(key, 0, -1, withscores=True)
                words = [b"ZADD", key, *(word for name, score in members for word in (b"%d" % score, name))]
            case other:
                raise NotImplementedError(other)
        yield [_printable(word) for word in words]


def restore(redis, commands):
    with redis.pipeline() as transaction:
        for command in commands:
            words = (word if isinstance(word, str) else base64.b64decode(word["base64"]) for word in command)
            transaction.execute_command(*words)
        transaction.execute()


def _printable(word):
    try:
        return word.decode()
    except UnicodeDecodeError:
        return {"base64": base64.b64encode(word).decode()}


def _make_jobs(service, http):
    """One job in each state, and purchases."""
    from worker.task import run_attempt

    worker = enlist(service.redis, "worker-1", max_crashes=1)
    jobs = {"succeeded": post(http, HARBOUR, RETRY_HEADERS, payments="core", item_shares="true").json()["id"]}
    run_attempt(take(worker))
    for name, auction in (("purchase", TENDER), ("infeasible", INFEASIBLE)):
        jobs[name] = submit(http, auction, payments="vcg", rule_costs=True)
        run_attempt(take(worker))
    jobs["offers"] = submit(http, PAVING)
    run_attempt(take(worker))
    jobs["failed"] = submit(http)
    take(worker)
    worker.record_exit(crashed=True)
    jobs["cancelled"] = submit(http)
    http.post(f"/v1/jobs/{jobs['cancelled']}/cancel")
    jobs["running"] = submit(http)
    take(enlist(service.redis, "worker-2", lease_seconds=1))
    jobs["queued"] = submit(http, b"bidder,items,price\nAcme,north,8\nBorealis,south,6\n")
    jobs["queued purchase"] = submit(http, TENDER)
    return jobs


def _make_auctions(http):
    """An open auction with a withdrawn bid, a closed one, and an open purchase."""
    urls = {
        status: http.post("/v1/auctions", json=SMALL).headers["location"] for status in ("open", "closed")
    }
    http.post(
        f"{urls['open']}/bids", json=LATE_BID, headers={"Idempotency-Key": "late bid"}
    ).raise_for_status()
    http.delete(f"{urls['open']}/bids/a").raise_for_status()
    http.post(f"{urls['closed']}/close").raise_for_status()
    urls["purchase"] = http.post("/v1/auctions", json=TENDER).headers["location"]
    return urls


def _make_invitation(service, http):
    """A sealed auction, and the token of a bidder who has bid in it."""
    url = http.post("/v1/auctions", json={"items": ["north"], "sealed": True}).headers["location"]
    token = http.post(f"{url}/invitations", json={"bidder": "Dune"}).json()["token"]
    service.client(token).post(f"{url}/bids", json=LATE_BID).raise_for_status()
    return {"url": url, "token": token}


def _make_offers(service, http):
    """A sealed tender with a divided lot, criteria and charges, in which a bidder has stated its terms."""
    url = http.post("/v1/auctions", json=PAVING | {"sealed": True, "currency": "KWD"}).headers["location"]
    token = http.post(f"{url}/invitations", json={"bidder": "Birch"}).json()["token"]
    service.client(token).put(f"{url}/terms", json={"fixed_charge": "0.125"}).raise_for_status()
    return {"url": url, "token": token}


def main():
    with tempfile.TemporaryDirectory() as folder, Service(folder, workers=0) as service:
        keys = {
            name: service.create_key("harbour", name == "read_only")
            for name in ("full", "read_only", "revoked")
        }
        KeyStore(service.redis).revoke(keys["revoked"])
        http = service.client(keys["full"])
        jobs = _make_jobs(service, http)
        paths = [
            f"/v1/jobs/{jobs[status]}"
            for status in ("succeeded", "purchase", "offers", "infeasible", "failed", "cancelled")
        ]
        paths += [f"{path}/{part}" for path in paths[:3] for part in ("auction", "certificate")]
        auctions = _make_auctions(http)
        paths += [url + tail for url in auctions.values() for tail in ("", "/bids")]
        replies = {path: http.get(path).raise_for_status().json() for path in paths}
        fixture = {"keys": keys, "jobs": jobs, "auctions": auctions, "replies": replies}
        fixture["invitation"] = _make_invitation(service, http)
        fixture["offers"] = _make_offers(service, http)
        fixture["commands"] = list(dump(service.redis))
    with _path(FORMAT_VERSION).open("x", encoding="utf-8") as file:
        print(json.dumps(fixture, indent=1), file=file)


if __name__ == "__main__":
    main()
