"""From bytes to text."""

import codecs
import re

from bidpack.formats.source import refusal

LEGACY_ENCODING = "windows-1252"

# UTF-32's marks begin like UTF-16's, so they come first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_OTHER_FILES = {
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\xfd7zXZ": "packed with xz, not gzip",
    b"\x28\xb5\x2f\xfd": "packed with zstd, not gzip",
    b"BZh91AY": "packed with bzip2, not gzip",
    b"\x1f\x8b": "packed twice",
}
_UTF8_SEQUENCE = re.compile(rb"[\xc2\xc3][\xa0-\xbf]|\xe2[\x80-\xbf]{2}")


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, with every line ending in a line feed alone, and the encoding that it was in."""
    for magic, kind in _OTHER_FILES.items():
        if data.startswith(magic):
            raise refusal(f"the file is {kind}; save the bids as CSV, xlsx or JSON")
    name = encoding or _detect(data)
    try:
        text = data.decode(name)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(name, "replace").count("\n") + 1
        message = f"the bytes here are not {name} text; name the right encoding with the option `encoding`"
        raise refusal(message, f"line {line}") from None
    except UnicodeError:
        raise refusal(f"the file is not {name} text") from None
    # MS-DOS programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise refusal(
            "the file is damaged or is not text (it has a NUL byte); save it again as CSV, xlsx or JSON",
            f"line {line}",
        )
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text, name


def _detect(data: bytes) -> str:
    for mark, name in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return name
    head = data[:1024]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError:
        # In a mix of the two, one name would be read as two different ones.
        return "utf-8" if _UTF8_SEQUENCE.search(data) else LEGACY_ENCODING
    return "utf-8"
