"""Reading a result, and its proof, named on the command line."""

from pathlib import Path
from typing import Annotated, Any

import typer

from app.cli.flags import source_of
from app.cli.terminal import reported_errors
from bidpack.certificate.proof.lines import MAX_BYTES
from bidpack.certificate.verify import parse_result
from bidpack.formats.json import load_json
from bidpack.formats.source import refusal
from bidpack.model.errors import quoted
from bidpack.model.result import Result

ResultFile = Annotated[
    str, typer.Argument(metavar="RESULT", help="The result, or the whole job, as JSON. - is stdin.")
]


def read_result(result_file: str, auction_files: list[str]) -> Result:
    with reported_errors():
        if result_file == "-" and "-" in auction_files:
            raise refusal("only one of the two files can be standard input")
    with reported_errors(result_file):
        return parse_result(_result_in(load_json(source_of(result_file))))


def read_proof(path: Path) -> bytes:
    with reported_errors(str(path)):
        try:
            if path.stat().st_size > MAX_BYTES:
                raise refusal(f"a proof may have {MAX_BYTES:,} bytes; this is larger")
            return path.read_bytes()
        except OSError as error:
            raise refusal(f"cannot read the proof: {error.strerror}") from None


def _result_in(document: Any) -> Any:
    if not isinstance(document, dict):
        raise refusal("a result must be a JSON object")
    if "partition" in document:
        raise refusal("this is a certificate alone; give the whole result, which contains it")
    if "bids" in document:
        raise refusal("this is an auction; give the auction first and the result second")
    if "id" not in document or "certificate" in document:
        return document
    if document.get("result") is None:
        raise refusal(f"the job has no result; its status is {quoted(document.get('status'))}")
    return document["result"]
