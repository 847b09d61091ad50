"""A proof's lines: writing them, and reading them in bounded memory."""

import gzip
import json
import zlib
from collections.abc import Iterable
from io import BytesIO
from typing import IO, Any

from pydantic_core import to_json

from bidpack.certificate.deadline import Deadline
from bidpack.certificate.program import PROGRAM_VERSIONS
from bidpack.model.certificate import PROGRAM_VERSION
from bidpack.model.errors import InputError, Problem
from bidpack.model.result import Result

MAGIC = "bidpack-proof"
MAX_BYTES = 2**30
MAX_LINE = 2**23


class ProofError(InputError):
    """The proof is damaged, or does not show what it claims."""


def proof_text(result: Result, lines: Iterable[list[Any]] = ()) -> bytes:
    """Where the certificate's prices prove all, a proof needs no lines."""
    header = [MAGIC, PROGRAM_VERSION, result.certificate.auction_sha256]
    return b"".join(to_json(line) + b"\n" for line in (header, *lines, ["end"]))


class Lines:
    """Each line is a JSON list that begins with a word."""

    def __init__(self, proof: bytes, deadline: Deadline | None = None) -> None:
        self.deadline = deadline or Deadline()
        is_packed = proof.startswith(b"\x1f\x8b")
        self._stream: IO[bytes] | gzip.GzipFile = (
            gzip.GzipFile(fileobj=BytesIO(proof)) if is_packed else BytesIO(proof)
        )
        self._number = self._size = 0
        self.version = PROGRAM_VERSION
        """Of the program whose rows and columns the lines name."""

    def read_header(self, auction_sha256: str) -> None:
        header = self.next()
        if header[:2] not in [[MAGIC, version] for version in PROGRAM_VERSIONS]:
            raise self.fault(f"this is not a bidpack proof of version {PROGRAM_VERSION} or earlier")
        if header[2:] != [auction_sha256]:
            raise self.fault("the proof is for another auction")
        self.version = header[1]

    def next(self) -> list[Any]:
        """Raises ProofError, and OutOfTimeError."""
        self.deadline.check()
        self._number += 1
        try:
            text = self._stream.readline(MAX_LINE + 1)
        except (OSError, EOFError, zlib.error):
            raise self.fault("the proof is cut short or damaged; fetch it again") from None
        self._size += len(text)
        if len(text) > MAX_LINE or self._size > MAX_BYTES:
            raise self.fault(f"a line may have {MAX_LINE} bytes, and a proof {MAX_BYTES}; this is larger")
        if not text:
            raise self.fault("the proof ends too soon; it may be cut short")
        try:
            line = json.loads(text)
        except (ValueError, RecursionError):
            line = None
        if not (isinstance(line, list) and line and isinstance(line[0], str)):
            raise self.fault("this is not a line of a bidpack proof")
        return line

    def fields(self, line: list[Any], *kinds: type) -> list[Any]:
        """What follows the word, if it has these types."""
        if [*map(type, line[1:])] != [*kinds]:
            raise self.fault("the line has the wrong fields")
        return line[1:]

    def fault(self, message: str) -> ProofError:
        return ProofError([Problem(f"proof, line {self._number}", message)])
