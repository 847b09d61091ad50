import re

import pytest
from redis import Redis

from tests.app.calls import ROOT
from worker.store import requirements
from worker.store.requirements import MissingRightsError, check_rights, setting_warnings

ENOUGH = ["~bidpack:*", "~rq:*", "&bidpack:*", "+@all", "-@dangerous"]


def user(redis_server, *rules):
    redis_server.client.execute_command("ACL", "SETUSER", "limited", "reset", "on", ">secret", *rules)
    return Redis.from_url(redis_server.url, username="limited", password="secret")


@pytest.mark.parametrize(
    ("denial", "named"),
    [
        (["resetchannels"], "PUBLISH bidpack:changes"),
        (["-@scripting"], "EVAL"),
        (["resetkeys", "~bidpack:*"], "rq:"),
    ],
    ids=["channels", "scripting", "queue keys"],
)
def test_a_missing_right_is_named_with_a_remedy_that_works(redis_server, denial, named):
    with pytest.raises(MissingRightsError, match=named) as refusal:
        check_rights(user(redis_server, *ENOUGH, *denial))
    check_rights(user(redis_server, *re.search("SETUSER NAME (.*)`", str(refusal.value))[1].split()))


def test_every_command_of_every_script_is_among_the_rights_checked():
    source = "".join(script.read_text() for script in (ROOT / "worker/store/lua").rglob("*.lua"))
    checked = {probe.split()[0] for probe in requirements._PROBES}
    assert set(re.findall(r"call(?:_for_all)?\('([A-Z]+)'", source)) - checked == set()


def test_each_risky_setting_is_warned_of(redis):
    safe = {"appendonly": "yes", "appendfsync": "always", "save": ""}
    safe |= dict.fromkeys(redis.config_get("*log*-than"), -1)
    risky = {"appendfsync": "everysec", "save": "3600 1", "slowlog-log-slower-than": 10000}
    try:
        for name, value in risky.items():
            for setting in (safe | {name: value}).items():
                redis.config_set(*setting)
            assert [f"Set {name}" in warning for warning in setting_warnings(redis)] == [True]
    finally:
        redis.config_set("appendonly", "no")
