"""The zip archive of XML parts that a workbook is."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from bidpack.formats.source import refusal, too_large
from bidpack.model.errors import InputError
from bidpack.model.limits import Limits

ZIP_MAGIC = b"PK\x03\x04"

_CHUNK_BYTES = 2**16
# A tree takes many times the memory of its text, so no more than this is held at once.
_MAX_HELD_BYTES = 2**24

Chunks = Iterator[bytes]


@contextmanager
def damage_reported() -> Iterator[None]:
    """Whatever a broken archive or broken XML raises becomes an InputError."""
    try:
        yield
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        ParseError,
        EOFError,
        OSError,
        LookupError,
        ValueError,
        ArithmeticError,
        RuntimeError,
    ):
        raise refusal("the workbook is damaged or cut short; open it and save it again") from None


class Package:
    """Unpacks parts as they are asked for, and counts them against the size limit."""

    def __init__(self, data: bytes, limits: Limits) -> None:
        if not data.startswith(ZIP_MAGIC):
            raise refusal(
                "the file is not an xlsx workbook; leave out the option `format` to have it recognised"
            )
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._members = {
            member.filename.lower().replace("\\", "/"): member for member in self._archive.infolist()
        }
        self._limits = limits
        self._unpacked = self._held = 0

    def workbook_path(self) -> str:
        paths = [path for kind, path in self.relations("").values() if kind == "officeDocument"]
        path = paths[0] if paths else "xl/workbook.xml"
        if path.lower() not in self._members or path.startswith(("word/", "ppt/")):
            raise refusal("the file is a zip archive, not an xlsx workbook; unpack it, or pack it with gzip")
        return path

    def relations(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that the one at `path` refers to, by id."""
        folder, name = posixpath.split(path)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        if listing.lower() not in self._members:
            return {}
        return {
            entry.attrib["Id"]: (
                entry.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, entry.attrib["Target"])).lstrip("/"),
            )
            for entry in self.tree(listing)
        }

    def tree(self, path: str) -> Element:
        """A small part, whole."""
        *_, root = self._growing(self._chunks(path))
        return root

    def stream(self, path: str, container: str | None) -> Iterator[tuple[Element, list[Element]]]:
        """A large part's root, again and again, with the finished children of `container` taken out of it."""
        root = parent = None
        for root in self._growing(self._chunks(path)):
            if parent is None:
                parent = root if container is None else root.find(f"{{*}}{container}")
            if parent is not None and len(parent) > 1:
                finished = parent[:-1]
                del parent[:-1]
                self._held = 0
                yield root, finished
        if root is not None:
            yield root, [] if parent is None else list(parent)

    @staticmethod
    def _growing(chunks: Chunks) -> Iterator[Element]:
        """The root after each chunk. Building the tree in C is several times faster than taking events."""
        builder = TreeBuilder()
        holder = builder.start("holder", {})
        parser = XMLParser(target=builder)
        for chunk in chunks:
            parser.feed(chunk)
            yield from holder
        parser.close()
        yield holder[0]

    def _chunks(self, path: str) -> Chunks:
        member = self._members[path.lower()]
        self._unpacked += member.file_size
        if self._unpacked > self._limits.max_bytes:
            raise too_large(self._limits, "the workbook, once unpacked,")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("other methods unpack without a bound")
        tail, self._held = b"", 0
        with self._archive.open(member) as part:
            while chunk := part.read(_CHUNK_BYTES):
                if b"<!DOCTYPE" in (tail + chunk).replace(b"\0", b""):
                    raise ValueError("entities expand without a bound")
                self._held += len(chunk)
                if self._held > _MAX_HELD_BYTES:
                    raise too_large(Limits(max_bytes=_MAX_HELD_BYTES), "one row or table of the workbook")
                tail = chunk[-32:]
                yield chunk
