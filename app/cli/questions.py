"""Asking at a terminal what a file means, and keeping the answers for the next file."""

import json
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from app.cli.flags import as_flags
from app.cli.outputs import write_file
from app.cli.terminal import say
from bidpack.formats.options import parse_read_options
from bidpack.formats.source import raw_bytes, refusal
from bidpack.model.auction import Auction
from bidpack.model.errors import Choice, InputError, Problem
from bidpack.model.limits import DEFAULT_LIMITS


def is_at_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty() and sys.stderr.isatty()


def read_asking(read: Callable[..., Auction], options: Mapping[str, Any]) -> tuple[Auction, dict[str, Any]]:
    """The auction, and the options with which it was read once every question was answered."""
    answers: dict[str, Any] = {}
    try:
        while True:
            try:
                return read(**{**options, **answers}), {**options, **answers}
            except InputError as error:
                if not error.choices or (choice := _chosen(error)) is None:
                    raise
                answers |= choice.options
    finally:
        if answers:
            say(f"Next time, add: {as_flags(answers)}", stderr=True)


def _chosen(error: InputError) -> Choice | None:
    """None if the user gives no answer. There is no default: a stray Enter must not pick a winner."""
    location, message = error.errors[0]
    # What follows the cause names options, and the choices replace that.
    cause = message.split("; set the option")[0].split("; name ")[0]
    say(str(Problem(location, cause)), "bold", stderr=True)
    numbered = {str(number): choice for number, choice in enumerate(error.choices, 1)}
    for number, choice in numbered.items():
        say(f"  {number}. {choice.label}", stderr=True)
    while True:
        print(f"Choose 1 to {len(numbered)}, or q to stop: ", end="", file=sys.stderr, flush=True)
        line = sys.stdin.readline()
        if not line or line.strip().lower() == "q":
            return None
        if line.strip() in numbered:
            return numbered[line.strip()]


def load_answers(path: Path) -> dict[str, Any]:
    try:
        saved = json.loads(raw_bytes(path, DEFAULT_LIMITS))
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError):
        saved = None
    if not isinstance(saved, dict):
        raise refusal("the file must be a JSON object of read options, as --save-answers writes", "--answers")
    return parse_read_options(saved).model_dump(exclude_unset=True)


def save_answers(path: Path, options: Mapping[str, Any]) -> None:
    write_file(path, f"{json.dumps(options, indent=2, ensure_ascii=False)}\n".encode())
