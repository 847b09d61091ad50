"""Receiving a file: a raw body of any Content-Type, or multipart."""

import gzip
import zlib
from collections.abc import AsyncIterator
from contextlib import suppress
from io import BytesIO
from typing import Any

from anyio import fail_after
from fastapi import Request
from python_multipart import FormParser
from python_multipart.multipart import Field, File, parse_options_header
from starlette.concurrency import run_in_threadpool

from app.api.problems import ApiError
from app.api.visit import current_visit
from app.jobs.submissions import Upload
from bidpack.formats import NamedFile
from bidpack.formats.options import SECOND_FILES
from bidpack.formats.reader import MAX_FILES
from bidpack.formats.source import check_count
from bidpack.model.errors import InputError, Problem, TooLargeError, quoted

SMALL_BYTES = 48 * 1024
"""A body up to this size never waits for room."""
_DEFLATE_RATIO = 1032
# A body that holds room must keep coming.
_PATIENCE_SECONDS = 30
_MIN_BYTES_PER_SECOND = 50_000


async def receive_upload(request: Request, max_bytes: int) -> Upload:
    """Stops at the first byte past the limit, whether or not the length was declared."""
    length = request.headers.get("content-length", "")
    declared = int(length) if length.isdecimal() else None
    if declared and declared > max_bytes:
        raise _too_large(max_bytes)
    encoding = request.headers.get("content-encoding", "identity").strip().lower()
    if encoding not in ("identity", "gzip", "x-gzip"):
        raise ApiError(415, "unsupported_encoding", f"Content-Encoding may be gzip, not {quoted(encoding)}.")
    body = await _receive_body(request, declared, max_bytes, is_packed=encoding != "identity")
    kind, parameters = parse_options_header(request.headers.get("content-type"))
    if kind.lower() == b"multipart/form-data":
        return await run_in_threadpool(_from_multipart, body, parameters.get(b"boundary"))
    return Upload(body)


async def _receive_body(request: Request, declared: int | None, max_bytes: int, *, is_packed: bool) -> bytes:
    """A large body waits, unread, for room for the most that it can become. It keeps what it then needs."""
    chunks, received, small = request.stream(), BytesIO(), min(SMALL_BYTES, max_bytes)
    with suppress(TooLargeError):
        await _fill(received, chunks, small)
        return _gunzip(received.getvalue(), small) if is_packed else received.getvalue()

    visit, memory = current_visit.get(), request.app.state.context.upload_memory
    most = min(max_bytes, (declared or max_bytes) * (_DEFLATE_RATIO if is_packed else 1))
    room = await memory.acquire(visit.party, most)
    visit.uploads.callback(memory.shrink, room)
    await _fill(received, chunks, max_bytes)
    body = (
        await run_in_threadpool(_gunzip, received.getvalue(), max_bytes) if is_packed else received.getvalue()
    )
    memory.shrink(room, len(body))
    return body


async def _fill(received: BytesIO, chunks: AsyncIterator[bytes], max_bytes: int) -> None:
    try:
        with fail_after(_PATIENCE_SECONDS) as patience:
            while received.tell() <= max_bytes:
                if (chunk := await anext(chunks, None)) is None:
                    return
                received.write(chunk)
                patience.deadline += len(chunk) / _MIN_BYTES_PER_SECOND
    except TimeoutError:
        detail = f"The body came at less than {_MIN_BYTES_PER_SECOND // 1000} KB a second. Send it with gzip."
        raise ApiError(400, "bad_request", detail, headers={"Connection": "close"}) from None
    raise _too_large(max_bytes)


def _too_large(max_bytes: int) -> TooLargeError:
    return TooLargeError([Problem("", f"the body is larger than {max_bytes} bytes, the limit")])


def _gunzip(packed: bytes, max_bytes: int) -> bytes:
    try:
        body = gzip.GzipFile(fileobj=BytesIO(packed)).read(max_bytes + 1)
    except (OSError, EOFError, zlib.error):
        raise ApiError(400, "bad_request", "The body is not the gzip that Content-Encoding says.") from None
    if len(body) > max_bytes:
        raise _too_large(max_bytes)
    return body


def _from_multipart(body: bytes, boundary: bytes | None) -> Upload:
    parts: dict[str, bytes] = {}
    files: list[NamedFile] = []
    ended = []

    def keep(field_name: bytes | None, content: bytes, file_name: bytes | None = None) -> None:
        name = (field_name or b"").decode(errors="replace")
        if name == "file":
            files.append(NamedFile((file_name or b"").decode(errors="replace"), content))
            check_count(len(files), MAX_FILES, "files")
        elif name not in SECOND_FILES:
            cause = "the form's fields are 'file', 'reserves', 'items' and 'rules'; options go in the query"
            raise InputError([Problem(quoted(name)[1:-1], cause)])
        elif name in parts:
            raise InputError([Problem(name, "the form has this field twice; send one file")])
        else:
            parts[name] = content

    def keep_field(field: Field) -> None:
        keep(field.field_name, field.value or b"")

    def keep_file(file: File) -> None:
        file.file_object.seek(0)
        keep(file.field_name, file.file_object.read(), file.file_name)

    # Sealed bids stay out of temporary files.
    config: Any = {"MAX_MEMORY_FILE_SIZE": len(body) + 1}
    try:
        parser = FormParser(
            "multipart/form-data", keep_field, keep_file, lambda: ended.append(True), boundary, config=config
        )
        parser.write(body)
    except InputError:
        raise
    except ValueError:
        ended.clear()
    if not ended:
        raise ApiError(400, "bad_request", "The body is not complete multipart/form-data.")
    if not files:
        raise InputError([Problem("file", "the form needs a field 'file' that holds the bids")])
    first, *more = files
    reserves, items, rules = (parts.get(name) or None for name in ("reserves", "items", "rules"))
    return Upload(first.content, reserves, items, rules, first.name if more else "", tuple(more))
