"""Every released name, flag and setting is still there, and every released result still verifies."""

import json

import pytest

import bidpack
from tests.release.surface import HERE, surface

RELEASED = json.loads((HERE / "surface_1.json").read_text("utf-8"))
RESULTS = json.loads((HERE / "results_1.json").read_text("utf-8"))
CURRENT = surface()


def broken_calls(new, old):
    """The parameters for which a call that suited `old` would fail, or mean something else."""
    by_name = {entry["name"]: entry for entry in new}
    for position, entry in enumerate(old):
        now = by_name.pop(entry["name"], {})
        has_moved = entry["kind"].startswith("POSITIONAL") and new[position : position + 1] != [now]
        if has_moved or not entry.items() <= now.items():
            yield entry["name"]
    yield from (
        name for name, entry in by_name.items() if "default" not in entry and "VAR" not in entry["kind"]
    )


def losses(new, old):
    yield from broken_calls(new.get("parameters", []), old.get("parameters", []))
    yield from set(old.get("bases", ())) - set(new.get("bases", ()))
    for name, member in old.get("members", {}).items():
        if name in new["members"]:
            yield from (f"{name}: {loss}" for loss in losses(new["members"][name], member))
        else:
            yield name


def test_public_names_take_the_calls_they_took():
    found = {name: list(losses(CURRENT["names"][name], old)) for name, old in RELEASED["names"].items()}
    assert {name: lost for name, lost in found.items() if lost} == {}


def test_a_broken_call_is_noticed():
    first, second = ({"name": name, "kind": "POSITIONAL_OR_KEYWORD"} for name in "ab")
    assert not list(broken_calls([first, second | {"default": 1}], [first]))
    assert list(broken_calls([first, second], [first])) == ["b"]
    assert list(broken_calls([second, first], [first, second])) == ["a", "b"]
    assert list(broken_calls([first | {"default": 2}], [first | {"default": 1}])) == ["a"]


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_commands_keep_their_flags(command):
    new, old = CURRENT["commands"][command], RELEASED["commands"][command]
    assert new["flags"].items() >= old["flags"].items()
    assert new["required"] <= old["required"]


def test_settings_keep_their_names():
    assert set(CURRENT["settings"]) >= set(RELEASED["settings"])


@pytest.mark.parametrize("number", range(len(RESULTS)))
def test_a_released_result_verifies_and_its_auction_is_written_as_it_was(number):
    document, result = RESULTS[number]["auction"], RESULTS[number]["result"]
    assert bidpack.verify(document, result).errors == []
    assert bidpack.Auction.from_dict(document).to_dict() == document
