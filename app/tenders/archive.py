"""Writing a closed auction's archive. docs/archive.md specifies it."""

import json

from pydantic_core import to_json

from app.jobs.audit import short_proof, zipped
from app.tenders.logs import full_log, log_csv
from bidpack.archive import layout
from bidpack.model.limits import Limits
from worker.store.auction_records import History
from worker.store.awards import PublishedJob
from worker.store.documents import unpack

_README = """\
This is the whole record of one auction. It holds every bid, so keep it from the bidders.

    manifest.json      which auction this is, when it closed, and which job is its award
    announcement.json  what was announced: the kind of auction, its options, deadline, lots, criteria, terms
                       and rules
    amendments.json    each later change to the deadline or the lots, and each note to the bidders
    lots.json          the lots as they stood at the close
    bids.json          every bid that was accepted, and whether it stood at the close
    log.json, log.csv  all that was done, with the bidders' own terms, and the uploads that were turned away
    award/             the published job, the auction that it solved, its result, and any proof

To check it, install bidpack and run this. It needs no server.

    bidpack verify archive.zip --strict

That replays the log to the bids that were solved, lists what the award's scenario left out or changed, and
checks the award under the announced terms. Add --receipt FILE to learn what became of a bidder's upload.
"""


def make_archive(limits: Limits, history: History, published: PublishedJob | None) -> bytes:
    auction, log = history.auction, full_log(history)
    manifest = layout.Manifest(
        format="bidpack-archive",
        version=layout.VERSION,
        auction_id=auction.id,
        closed_at=auction.closed_at,
        award_job_id=auction.award_job_id,
    )
    announcement = history.setup.model_dump(mode="json") | {"options": history.setup.options.given()}
    bids = [
        bid | {"standing": at not in history.withdrawn} for at, bid in enumerate(json.loads(history.bids))
    ]
    documents = {
        layout.MANIFEST: manifest,
        layout.ANNOUNCEMENT: announcement | json.loads(history.first_catalogue),
        layout.AMENDMENTS: history.amendments,
        layout.LOTS: json.loads(history.catalogue)["items"],
        layout.BIDS: bids,
        layout.LOG: log,
    }
    files = {"README.txt": _README.encode(), "log.csv": log_csv(log["entries"])}
    files |= {name: to_json(document, indent=1) for name, document in documents.items()}
    if published:
        files[layout.JOB] = to_json(published.job, indent=1)
        files[layout.SOLVED] = unpack(published.auction.packed)
        files[layout.RESULT] = published.result
        if proof := published.long_proof or short_proof(limits, published.result):
            files[layout.PROOF] = proof
    return zipped(files)
