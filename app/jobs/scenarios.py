"""From a stored job and the changes that a request asks for, to another job."""

from app.jobs.submissions import Asked
from bidpack.formats.json import load_json
from bidpack.model.changes import Changes, Scenario
from bidpack.model.limits import Limits
from bidpack.protocol.jobs import Job
from bidpack.scenarios import apply_changes
from worker.store.documents import StoredAuction, Submission


def read_changes(limits: Limits, body: bytes) -> Changes:
    return Changes.from_dict(load_json(body, limits) if body.strip() else {}, limits)


def prepare_scenario(
    limits: Limits, source: Job, stored: StoredAuction, changes: Changes, asked: Asked
) -> Submission:
    original = stored.open()
    original.scenario = earlier = source.scenario or Scenario()
    auction = apply_changes(original, changes, limits)
    lineage = {"source_id": source.id, "base_id": earlier.base_id or source.id}
    auction.scenario = (auction.scenario or earlier).model_copy(update=lineage)
    return Submission.of(auction, asked.for_auction(auction), source.auction_id, source.auction_revision)
