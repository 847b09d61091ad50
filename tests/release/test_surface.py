"""Every released name, flag and setting is still there."""

import pytest

from tests.release.surface import RELEASES, frozen, surface

CURRENT = surface()


@pytest.fixture(params=RELEASES, ids="release {}".format)
def released(request):
    return frozen("surface", request.param)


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


def test_public_names_take_the_calls_they_took(released):
    found = {name: list(losses(CURRENT["names"][name], old)) for name, old in released["names"].items()}
    assert {name: lost for name, lost in found.items() if lost} == {}


def test_a_broken_call_is_noticed():
    first, second = ({"name": name, "kind": "POSITIONAL_OR_KEYWORD"} for name in "ab")
    assert not list(broken_calls([first, second | {"default": 1}], [first]))
    assert list(broken_calls([first, second], [first])) == ["b"]
    assert list(broken_calls([second, first], [first, second])) == ["a", "b"]
    assert list(broken_calls([first | {"default": 2}], [first | {"default": 1}])) == ["a"]


def test_commands_keep_their_flags(released):
    for command, old in released["commands"].items():
        new = CURRENT["commands"][command]
        assert new["flags"].items() >= old["flags"].items(), command
        assert new["required"] <= old["required"], command


def test_settings_keep_their_names(released):
    assert set(CURRENT["settings"]) >= set(released["settings"])
