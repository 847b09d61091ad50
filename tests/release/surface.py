"""What programs can be written against: public names, flags and settings, with results of a release.

`python -m tests.release.surface N`, run in the released tree, freezes them as `surface_N.json`,
`openapi_N.json` and `results_N.json`. Those files stand for what users have, so they are never written again.
"""

import importlib
import inspect
import json
import shutil
import sys
from pathlib import Path

import typer
from pydantic import BaseModel

HERE = Path(__file__).parent
RELEASES = (1, 2)
PACKAGES = ("bidpack", "bidpack.client", "bidpack.formats", "bidpack.nearboolean")
OTHER_NAMES = (
    "bidpack.formats.export:result_csv",
    "bidpack.formats.export:result_xlsx",
    "bidpack.limits:Limits",
    "bidpack.solving:warm_up",
    "worker.task:solve_job",
)
# Public by spelling only: it takes an object that no user can make.
UNDOCUMENTED = {"from_draft", "from_builder"}


def parameters(function):
    return [
        {"name": name, "kind": entry.kind.name}
        | ({} if entry.default is entry.empty else {"default": _plain(entry.default)})
        for name, entry in inspect.signature(function).parameters.items()
    ]


def _plain(default):
    return default if isinstance(default, str | int | float | None) else type(default).__name__


def describe(thing):
    if not inspect.isclass(thing):
        return {"parameters": parameters(thing)} if callable(thing) else {}
    ours = [base for base in thing.__mro__ if base.__module__.startswith("bidpack")]
    names = {name for base in ours for name in vars(base) if not name.startswith(("_", "model_"))}
    members = {name: describe(getattr(thing, name)) for name in sorted(names - UNDOCUMENTED)}
    if issubclass(thing, BaseModel):
        return {"members": {name: {} for name in thing.model_fields} | members}
    if inspect.isfunction(thing.__init__):
        members["__init__"] = describe(thing.__init__)
    bases = [base.__name__ for base in thing.__mro__ if issubclass(base, Exception)]
    return {"members": members, "bases": bases}


def public_names():
    import bidpack

    names = [f"{package}:{name}" for package in PACKAGES for name in importlib.import_module(package).__all__]
    found = {}
    for name in (*names, *OTHER_NAMES):
        module, attribute = name.split(":")
        found[name] = describe(getattr(importlib.import_module(module), attribute))
    with bidpack.Client() as client:
        found["bidpack:Client.auctions"] = {"members": describe(type(client.auctions))["members"]}
        del found["bidpack:Client.auctions"]["members"]["__init__"]
    return found


def flags():
    """For each command, whether each flag takes a value, and how many arguments it needs."""
    from app.cli import cli

    def walk(command, path):
        options = [entry for entry in command.params if entry.param_type_name == "option"]
        spellings = {
            flag: not entry.is_flag for entry in options for flag in entry.opts + entry.secondary_opts
        }
        yield path, {"flags": spellings, "required": sum(entry.required for entry in command.params)}
        for name, child in getattr(command, "commands", {}).items():
            yield from walk(child, f"{path} {name}")

    return dict(walk(typer.main.get_command(cli), "bidpack"))


def surface():
    from app.settings import Settings

    return {"names": public_names(), "commands": flags(), "settings": list(Settings.model_fields)}


def frozen(kind, release):
    return json.loads((HERE / f"{kind}_{release}.json").read_text("utf-8"))


def freeze(release):
    from tests.release.results import results

    lines = ",\n".join(json.dumps(case, separators=(",", ":")) for case in results())
    (HERE / f"results_{release}.json").write_text(f"[\n{lines}\n]\n", "utf-8")
    (HERE / f"surface_{release}.json").write_text(json.dumps(surface(), indent=1) + "\n", "utf-8")
    shutil.copy(HERE.parents[1] / "openapi" / "openapi.json", HERE / f"openapi_{release}.json")


if __name__ == "__main__":
    freeze(sys.argv[1])
