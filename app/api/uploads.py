"""Receiving a file: a raw body of any Content-Type, or multipart."""

import gzip
import zlib
from io import BytesIO
from typing import Any

from fastapi import Request
from python_multipart import FormParser
from python_multipart.multipart import Field, File, parse_options_header
from starlette.concurrency import run_in_threadpool

from app.api.offload.submissions import Upload
from app.api.problems import ApiError
from bidpack.formats import NamedFile
from bidpack.formats.options import SECOND_FILES
from bidpack.formats.reader import MAX_FILES
from bidpack.formats.source import check_count
from bidpack.model.errors import InputError, Problem, TooLargeError, quoted


async def receive_upload(request: Request, max_bytes: int) -> Upload:
    """Stops at the first byte past the limit, whether or not the length was declared."""
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > max_bytes:
        raise _too_large(max_bytes)
    encoding = request.headers.get("content-encoding", "identity").strip().lower()
    if encoding not in ("identity", "gzip", "x-gzip"):
        raise ApiError(415, "unsupported_encoding", f"Content-Encoding may be gzip, not {quoted(encoding)}.")
    received = BytesIO()
    async for chunk in request.stream():
        if received.tell() + len(chunk) > max_bytes:
            raise _too_large(max_bytes)
        received.write(chunk)
    body = received.getvalue()
    if encoding != "identity":
        body = await run_in_threadpool(_gunzip, body, max_bytes)
    kind, parameters = parse_options_header(request.headers.get("content-type"))
    if kind.lower() == b"multipart/form-data":
        return await run_in_threadpool(_from_multipart, body, parameters.get(b"boundary"))
    return Upload(body)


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
