"""What the service's commands share: flags, settings and how they fail."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from app.settings import Settings

RedisUrl = Annotated[
    str | None,
    typer.Option(
        metavar="URL", help="Use this Redis or Valkey, such as redis://host:6379/0.", show_default=False
    ),
]
DataDir = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Folder of the embedded Valkey.", show_default="your user data folder"),
]


@contextmanager
def configured(**flags: Any) -> Iterator["Settings"]:
    """Settings from the flags and the environment. A failure to start becomes a message and exit code 1."""
    if sys.platform == "win32":
        raise _failure("The service runs on Linux and macOS. On Windows, use Docker or WSL.")

    from pydantic import ValidationError
    from redis import RedisError

    from app.logs import configure_logging
    from app.serve.startup import StartupError
    from app.settings import ENVIRONMENT_PREFIX, Settings

    given = {name: value for name, value in flags.items() if value is not None and value is not False}
    try:
        settings = Settings(**given)
    except ValidationError as error:
        faults = {
            str(fault["loc"][0]): fault["msg"].removeprefix("Value error, ") for fault in error.errors()
        }
        flags = {name: "--" + name.replace("_", "-") for name in given}
        lines = (
            f"{flags.get(name, ENVIRONMENT_PREFIX + name.upper())}: {cause}" for name, cause in faults.items()
        )
        raise _failure("\n".join(lines), code=2) from None
    configure_logging(settings)
    try:
        yield settings
    except StartupError as error:
        raise _failure(str(error)) from None
    except RedisError as error:
        raise _failure(f"Redis failed: {error}") from None


def _failure(message: str, code: int = 1) -> typer.Exit:
    typer.echo(f"bidpack: {message}", err=True)
    return typer.Exit(code)
