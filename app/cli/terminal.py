"""Writing to a terminal, where a name from a file must stay a name."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import typer
from rich.console import Console

from app.cli.flags import as_flags, with_flag_names
from bidpack.model.errors import MAX_PROBLEMS, BidpackError, InputError

EXIT_FAILED = 1
EXIT_BAD_INPUT = 2
EXIT_NO_ALLOCATION = 3
EXIT_INTERRUPTED = 130

# Control characters, and those that reorder the text around them.
_INVISIBLE = "\x7f-\x9f\u2028-\u202e\u2066-\u2069"
_UNSAFE = re.compile(f"[\x00-\x1f\ud800-\udfff{_INVISIBLE}]")
_UNSAFE_IN_JSON = re.compile(f"[{_INVISIBLE}]")
_PIPED_WIDTH = 160


def _escape(match: re.Match[str]) -> str:
    return f"\\u{ord(match[0]):04x}"


def printable(text: str) -> str:
    encoding = sys.stdout.encoding or "utf-8"
    return _UNSAFE.sub(_escape, text).encode(encoding, "backslashreplace").decode(encoding)


def console(*, stderr: bool = False) -> Console:
    """A console that reads no markup or emoji codes in what it prints."""
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else _PIPED_WIDTH
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def say(text: str = "", style: str | None = None, *, stderr: bool = False) -> None:
    console(stderr=stderr).print(printable(text), style=style, soft_wrap=True)


def print_json(document: str) -> None:
    """Always as UTF-8, whatever the terminal's encoding."""
    typer.echo(_UNSAFE_IN_JSON.sub(_escape, document).encode())


@contextmanager
def reported_errors(file: str | None = None) -> Iterator[None]:
    """Turn what goes wrong into a message and an exit code. `file` is the input being read."""
    try:
        yield
    except InputError as error:
        _report_problems(error, "standard input" if file == "-" else file)
        raise typer.Exit(EXIT_BAD_INPUT) from None
    except BidpackError as error:
        say(f"Error: {error}", "red", stderr=True)
        raise typer.Exit(EXIT_FAILED) from None
    except KeyboardInterrupt:
        say("Interrupted.", stderr=True)
        raise typer.Exit(EXIT_INTERRUPTED) from None


def _report_problems(error: InputError, file: str | None) -> None:
    if file:
        say(f"Error: cannot use {file}", "red", stderr=True)
    for problem in error.errors:
        say(f"{'  ' if file else 'Error: '}{with_flag_names(str(problem))}", stderr=True)
    if len(error.errors) >= MAX_PROBLEMS:
        say(f"  Only the first {MAX_PROBLEMS} faults are listed.", stderr=True)
    # Any other question names the values of its option itself.
    if error.choices and "_roles`" in error.errors[0].message:
        say("To answer, add one of these:", stderr=True)
        for choice in error.choices:
            say(f"  {choice.label}: {as_flags(choice.options)}", stderr=True)
