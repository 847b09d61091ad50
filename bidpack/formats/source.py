"""From a path, bytes or a stream to unpacked bytes, within the size limit."""

import gzip
import io
import os
import unicodedata
import zlib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PureWindowsPath
from typing import IO, Any, NamedTuple, cast

from bidpack.model.errors import Choice, InputError, Problem, TooLargeError
from bidpack.model.limits import Limits


class NamedFile(NamedTuple):
    """Content with the name of its file, which among several files can name a bidder."""

    name: str
    content: bytes


Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | NamedFile

_CHUNK_BYTES = 2**20
_GZIP_MAGIC = b"\x1f\x8b"


def refusal(message: str, location: str = "") -> InputError:
    """The error for one fault that ends the reading."""
    return InputError([Problem(location, message)])


def question(message: str, location: str, choices: Iterable[Choice]) -> InputError:
    """The error for a file that can mean several things."""
    return InputError([Problem(location, message)], choices)


def either(option: str, labels: Mapping[Any, str]) -> list[Choice]:
    """A choice for each value of one option."""
    return [Choice(label, {option: value}) for value, label in labels.items()]


def each_source(sources: Source | Sequence[Source]) -> list[Source]:
    is_several = isinstance(sources, list | tuple) and not isinstance(sources, NamedFile)
    return list(cast(Sequence[Source], sources)) if is_several else [cast(Source, sources)]


def name_of(source: Source) -> str:
    """The file's name without its folders, or "" if it has none."""
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", "")
    if not isinstance(name, str | os.PathLike) or name == "<stdin>":
        return ""
    text = os.fspath(name).encode(errors="replace").decode()
    return unicodedata.normalize("NFC", PureWindowsPath(text).name)


def too_large(limits: Limits, what: str = "the input") -> TooLargeError:
    return TooLargeError([Problem("", f"{what} is larger than {limits.max_bytes} bytes, the limit")])


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise TooLargeError([Problem("", f"there are more than {limit} {what}, the limit")])


def load(source: Source, limits: Limits) -> tuple[bytes, str | None]:
    """The content, and the compression that it came in."""
    data = raw_bytes(source, limits)
    if not data.startswith(_GZIP_MAGIC):
        return data, None
    try:
        data = _read_up_to(gzip.GzipFile(fileobj=io.BytesIO(data)), limits.max_bytes)
    except (OSError, EOFError, zlib.error) as error:
        raise refusal(f"the gzip data is damaged or cut short ({error})") from None
    if len(data) > limits.max_bytes:
        raise too_large(limits, "the input, once unpacked,")
    return data, "gzip"


def raw_bytes(source: Source, limits: Limits) -> bytes:
    """The content as it is stored."""
    data = _bytes_of(source, limits)
    if len(data) > limits.max_bytes:
        raise too_large(limits)
    return data


def _bytes_of(source: Source, limits: Limits) -> bytes:
    if isinstance(source, NamedFile):
        return source.content
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source)
    if not isinstance(source, str | os.PathLike):
        return _read_up_to(source, limits.max_bytes)
    if isinstance(source, str) and "\n" in source:
        raise refusal("a string is taken as a path; pass the content of a file as bytes")
    try:
        with open(source, "rb") as file:
            return _read_up_to(file, limits.max_bytes)
    except OSError as error:
        raise refusal(f"cannot read {os.fspath(source)!r}: {error.strerror}") from error


def _read_up_to(stream: Any, max_bytes: int) -> bytes:
    """Stops soon after `max_bytes`, so that an endless stream or a gzip bomb costs no more than that."""
    content = io.BytesIO()
    while content.tell() <= max_bytes and (chunk := stream.read(_CHUNK_BYTES)):
        content.write(chunk.encode() if isinstance(chunk, str) else chunk)
    return content.getvalue()
