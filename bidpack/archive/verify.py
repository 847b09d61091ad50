"""Checking an archive: its log, what its award's scenario changed, and the award itself."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from pydantic import Field

from bidpack.archive import layout
from bidpack.archive.bidding_replay import struck_bids
from bidpack.archive.differences import Differences, differences
from bidpack.archive.layout import Archive, ArchivedAward, as_listed, read_archive
from bidpack.archive.receipts import ReceiptFinding, parse_receipt, trace_receipt
from bidpack.archive.replay import Replay, moment
from bidpack.archive.standing import standing_auction
from bidpack.certificate.terms import TERM_NAMES
from bidpack.certificate.verify import DEFAULT_TIME_LIMIT, verify
from bidpack.formats.source import Source, raw_bytes
from bidpack.formats.wording import counted
from bidpack.model.auction import Auction
from bidpack.model.award import Award, award_of
from bidpack.model.errors import MAX_PROBLEMS, InputError, Problem, quoted
from bidpack.model.limits import DEFAULT_LIMITS, NO_LIMITS
from bidpack.model.rule_measure import measure
from bidpack.model.verification import Verification
from bidpack.protocol.bidders import BidReceipt


class ArchiveVerification(Verification):
    """The verdict on an archive's award. It is valid only if the log and all receipts bear it out."""

    has_award: bool = Field(description="Whether there was an award to check.")
    changes: list[str] = Field(description="What the award's scenario left out or changed.")
    receipts: list[ReceiptFinding] = Field(description="One for each receipt that was given.")


def verify_archive(
    archive: Source,
    receipts: Iterable[BidReceipt | Mapping[str, Any]] = (),
    *,
    proof: bytes | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    **terms: Any,
) -> ArchiveVerification:
    """`archive` is a path, bytes or a binary file. `terms`, as for `verify`, override those announced.

    Raises InputError if the archive or a receipt does not have its form.
    """
    given = list(map(parse_receipt, receipts))
    files = read_archive(raw_bytes(archive, replace(DEFAULT_LIMITS, max_bytes=layout.MAX_BYTES)))
    replay = Replay(files)
    errors, found = list(replay.faults), Differences()
    verdict = Verification(valid=True, errors=[], notes=[], objections=["optimality", "payments"])
    if files.award and not errors:
        standing, solved = _auctions(files, files.award, replay)
        found = differences(standing, solved, files.award.job.scenario)
        errors += _job_faults(files, files.award, found)
        announced = {name: getattr(files.announcement.options, name) for name in TERM_NAMES}
        # The solved auction's options are the job's own word, so they must not count as agreed.
        solved.options = files.announcement.options
        verdict = verify(
            solved, files.award.result, proof or files.award.proof, time_limit=time_limit, **announced | terms
        )
        if verdict and not errors:
            _hold_to_announcement(standing, award_of(solved, files.award.result), found, verdict)

    left_out = {bid.id for bid in found.left_out}
    findings = [trace_receipt(receipt, files, replay, left_out) for receipt in given]
    errors += verdict.errors
    errors += (finding.account[0] for finding in findings if not finding.found)
    if errors:
        verdict = Verification(valid=False, errors=errors[:MAX_PROBLEMS], notes=[])
    else:
        verdict.notes[:0] = _notes(files, replay, found)
    return ArchiveVerification(
        **dict(verdict), has_award=bool(files.award), changes=found.changes, receipts=findings
    )


def _auctions(files: Archive, award: ArchivedAward, replay: Replay) -> tuple[Auction, Auction]:
    """The one that the log leads to, and the one that was solved."""
    announcement = files.announcement
    lots = [lot.model_dump(mode="json") for lot in replay.lots.values()]
    catalogue = {"items": lots, "bidders": announcement.bidders, "rules": announcement.rules}
    catalogue["criteria"] = announcement.criteria
    file = layout.LOG
    try:
        standing = standing_auction(
            announcement,
            catalogue,
            [*map(as_listed, replay.standing())],
            replay.terms(),
            checks_rules=False,
            scored_later=True,
        )
        file = layout.SOLVED
        return standing, Auction.from_dict(award.auction, NO_LIMITS)
    except (InputError, KeyError) as error:
        raise InputError([Problem(file, f"this gives no valid auction: {error}")]) from None


def _job_faults(files: Archive, award: ArchivedAward, found: Differences) -> Iterator[str]:
    job = award.job
    if (job.id, job.auction_id) != (files.manifest.award_job_id, files.manifest.auction_id):
        yield f"{layout.JOB} is not the job that the log names as the award"
    yield from found.faults
    # The first release recorded no more of a what-if than its warning.
    is_early_what_if = not files.log.complete and any(one.code == "what_if" for one in award.result.warnings)
    if not is_early_what_if:
        for bid in found.left_out_unsaid:
            yield f"bid {quoted(bid.id)} stood at the close, but the award lacks it and does not say so"


def _hold_to_announcement(
    standing: Auction, allocation: Award, found: Differences, verdict: Verification
) -> None:
    broken = [rule for rule in standing.rules if any(one.slack < 0 for one in measure(allocation, rule))]
    verdict.notes += (f"The award breaks the announced rule {quoted(rule.name)}." for rule in broken)
    if (
        (broken or found.is_reweighed)
        and verdict.objections is not None
        and "terms" not in verdict.objections
    ):
        verdict.objections.append("terms")


def _notes(files: Archive, replay: Replay, found: Differences) -> Iterator[str]:
    assert replay.close
    actions = [entry.action for entry in files.log.entries]
    standing = counted(len(replay.accepted) - len(replay.withdrawn_by), "standing bid")
    yield f"The log leads to {standing} at the close, {moment(replay.close.time)}."
    if not files.log.complete:
        yield "The log's first entries are reconstructed: the release that opened the auction kept none."
    if replay.deadline and (replay.deadline - replay.close.time).total_seconds() >= 0.001:
        yield f"The auctioneer closed it before the deadline, {moment(replay.deadline)}."
    if replay.round > 1:
        yield f"It had {replay.round} rounds, and no bidder withdrew or worsened a bid after the first."
    if extensions := [entry for entry in files.log.entries if entry.action == "extend"]:
        outages = sum(bool(entry.cause) for entry in extensions)
        after_outages = f", {outages:,} of them because the service was down" if outages else ""
        yield f"The deadline had {counted(len(extensions), 'extension')}{after_outages}."
    if struck := struck_bids(files):
        yield f"The auctioneer struck {counted(struck, 'binding bid')}."
    if files.amendments:
        yield f"It had {counted(len(files.amendments), 'amendment')}."
    if stating := len(replay.terms()):
        yield f"{counted(stating, 'bidder')} had stated terms of their own."
    if turned_away := actions.count("late") + actions.count("refuse"):
        yield f"The log has {counted(turned_away, 'request')} that came late or could not be used."
    if len(replay.awards) > 1:
        yield f"{counted(len(replay.awards), 'award')} were published in turn; this is the last."
    if files.award is None:
        yield "The award's job is not in the archive." if replay.awards else "No award was published."
    elif not found.changes:
        yield "The award is of exactly those bids, under the announced rules."
