"""Flags that follow from the option models, so that the command line never lags the library."""

import inspect
import re
import shlex
import sys
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

import typer
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from bidpack.formats import ReadOptions
from bidpack.formats.options import SECOND_FILES
from bidpack.formats.source import Source
from bidpack.model.errors import InputError, Problem

Command = TypeVar("Command", bound=Callable[..., None])

READING_PANEL = "Reading the file"

_SWITCH = re.compile(
    r"(?P<verb>set the option )?`(?P<name>\w+)` (?:to )?(?P<values>true or false|true|false)\b"
)


def flags_from(
    model: type[BaseModel], panel: str, only: Collection[str] | None = None
) -> Callable[[Command], Command]:
    """Give a command one flag for each field of `model` that it lacks. They arrive unparsed in its `**`."""

    def add_flags(command: Command) -> Command:
        signature = inspect.signature(command)
        own = [entry for entry in signature.parameters.values() if entry.kind != entry.VAR_KEYWORD]
        fields = [(name, field) for name, field in model.model_fields.items() if only is None or name in only]
        added = [_parameter(name, field, panel) for name, field in fields if name not in signature.parameters]
        command.__signature__ = signature.replace(parameters=own + added)  # type: ignore[attr-defined]
        command.__annotations__ |= {entry.name: entry.annotation for entry in added}
        return command

    return add_flags


def _parameter(name: str, field: FieldInfo, panel: str) -> inspect.Parameter:
    kinds = (field.annotation, *get_args(field.annotation))
    choices = [choice for kind in kinds if get_origin(kind) is Literal for choice in get_args(kind)]
    description = field.description or ""
    if choices:
        description += f" One of: {' '.join(f'`{choice}`' for choice in choices)}."
    if field.default is not None and field.default is not False:
        description += f" Default: {field.default}."
    is_switch, is_number = bool in kinds, int in kinds or float in kinds
    option = typer.Option(
        f"{_flag(name)}/{_flag('no_' + name)}" if is_switch else _flag(name),
        help=description.replace("`", "'"),
        metavar=None if is_switch else "NUMBER" if is_number else "FILE" if Path in kinds else "TEXT",
        show_default=False,
        # Their long names would squeeze the help of every other flag.
        rich_help_panel="Switches" if is_switch else panel,
    )
    annotation = Annotated[bool | None, option] if is_switch else Annotated[str | None, option]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def given(
    model: type[BaseModel], parse: Callable[[Any], BaseModel], flags: Mapping[str, Any]
) -> dict[str, Any]:
    """The flags of `model` that were given, parsed. Faults are located by flag."""
    values = {name: flags[name] for name in model.model_fields if flags.get(name) is not None}
    try:
        parsed = parse(values)
    except InputError as error:
        raise InputError(Problem(_flag(name), message) for name, message in error.errors) from None
    return {name: getattr(parsed, name) for name in parsed.model_fields_set}


def as_flags(options: Mapping[str, Any]) -> str:
    """Read options as they are typed in a shell."""
    words = []
    for name, value in options.items():
        if isinstance(value, bool):
            words.append(_flag(name if value else f"no_{name}"))
        else:
            words += [_flag(name), str(value)]
    return shlex.join(words)


def with_flag_names(message: str) -> str:
    """A message from the library, with the read options it names spelled as they are typed here."""
    message = _SWITCH.sub(_switch, message)
    for name in (*ReadOptions.model_fields, *SECOND_FILES):
        message = message.replace(f"`{name}`", _flag(name))
    return message


def _switch(match: re.Match[str]) -> str:
    """A switch takes no value: `header` set to false is --no-header."""
    flags = (
        _flag(match["name"] if value == "true" else f"no_{match['name']}")
        for value in match["values"].split(" or ")
    )
    choice = " or ".join(flags)
    return f"give {choice}" if match["verb"] else choice


def source_of(argument: str) -> Source:
    return sys.stdin.buffer if argument == "-" else Path(argument)
