"""The files of an auction on the command line, and the flags that say how to read them."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import create_model
from pydantic.fields import Field

from app.cli.flags import READING_PANEL, Command, flags_from, given, source_of
from app.cli.outputs import check_outputs
from app.cli.questions import is_at_terminal, load_answers, read_asking, save_answers
from app.cli.terminal import reported_errors
from bidpack.formats import NamedFile, ReadOptions, read
from bidpack.formats.options import SECOND_FILES, parse_read_options
from bidpack.formats.source import name_of, raw_bytes, refusal
from bidpack.model.auction import Auction
from bidpack.model.limits import DEFAULT_LIMITS

FILES_HELP = (
    "The auction: JSON, CSV, TSV, a workbook, CATS, Lau-Goh or OR-Library. Several files are one auction. "
    "- is stdin."
)

_FILE_FLAGS = SECOND_FILES | {
    "answers": "Read options that --save-answers kept. Flags override them.",
    "save_answers": "Keep the read options and the answers to any questions, for the next such file.",
}
_FIELDS: dict[str, Any] = {
    name: (Path | None, Field(None, description=text)) for name, text in _FILE_FLAGS.items()
}
_FileFlags = create_model("_FileFlags", **_FIELDS)


class AuctionFiles(NamedTuple):
    """An auction, and what a service needs to read it alike: `read(contents, **keywords)`."""

    auction: Auction
    contents: list[NamedFile]
    keywords: dict[str, Any]
    paths: list[Path]


def read_flags(command: Command) -> Command:
    """Give a command the flags that `read_auction` takes. They arrive in its `**` parameter."""
    return flags_from(ReadOptions, READING_PANEL)(flags_from(_FileFlags, READING_PANEL)(command))


def read_auction(arguments: Sequence[str], flags: Mapping[str, Any]) -> AuctionFiles:
    """Asks its questions at a terminal. Ends the command if the flags or the files cannot be used."""
    second = {name: Path(flags[name]) for name in SECOND_FILES if flags[name] is not None}
    paths = [*map(Path, arguments), *second.values()]
    answer_files = [Path(flags["save_answers"])] if flags["save_answers"] else []
    with reported_errors():
        options = load_answers(Path(flags["answers"])) if flags["answers"] else {}
        options |= given(ReadOptions, parse_read_options, flags)
        check_outputs(answer_files, paths, None, "--save-answers")
        if arguments.count("-") > 1:
            raise refusal("only one of the files can be standard input")
    with reported_errors(arguments[0] if len(arguments) == 1 else "these files"):
        sources = map(source_of, arguments)
        contents = [NamedFile(name_of(source), raw_bytes(source, DEFAULT_LIMITS)) for source in sources]
        second_contents: dict[str, Any] = {
            name: raw_bytes(path, DEFAULT_LIMITS) for name, path in second.items()
        }
        read_with = partial(read, contents, **second_contents)
        if is_at_terminal() and "-" not in arguments:
            auction, options = read_asking(read_with, options)
        else:
            auction = read_with(**options)
    with reported_errors():
        for path in answer_files:
            save_answers(path, options)
    return AuctionFiles(auction, contents, options | second_contents, paths)
