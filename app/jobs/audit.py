"""What an auditor needs of a stored job."""

from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from bidpack.certificate.proof.lines import proof_text
from bidpack.model.limits import Limits
from bidpack.model.result import Result

_INSTRUCTIONS = """\
auction.json holds every bid, and result.json the award with its certificate.
To check them, install bidpack and run:

    bidpack verify auction.json result.json{flag} --strict

It exits with 0 only if the allocation and the payments, or infeasibility, are proven.
It states the payment rule and the tie rule that it checked. Those in auction.json are the job's own,
so compare them with what the bidders were told, or give the agreed ones as flags, such as --payments core.

If something is only claimed, allow the check a longer --time-limit, or make a proof yourself:

    bidpack prove auction.json result.json -o my-proof
    bidpack verify auction.json result.json --proof my-proof --strict

To rely on no code of bidpack's for the allocation, add `--format vipr` to `prove`,
and check that file with viprchk.
"""


def short_proof(limits: Limits, result_json: bytes) -> bytes | None:
    result = Result.model_validate_json(result_json)
    return result.proof or (proof_text(result) if result.is_proven_by_prices else None)


def audit_archive(limits: Limits, auction_json: bytes, result_json: bytes, long_proof: bytes | None) -> bytes:
    proof = long_proof or short_proof(limits, result_json)
    instructions = _INSTRUCTIONS.format(flag=" --proof proof" if proof else "")
    files = {"README.txt": instructions.encode(), "auction.json": auction_json, "result.json": result_json}
    if proof:
        files["proof"] = proof
    return zipped(files)


def zipped(files: dict[str, bytes]) -> bytes:
    content = BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, file in files.items():
            archive.writestr(name, file)
    return content.getvalue()
