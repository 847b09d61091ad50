"""What became of the bids that a receipt is for."""

from collections import Counter
from collections.abc import Collection

from pydantic import BaseModel, Field, ValidationError

from bidpack.archive.layout import Archive
from bidpack.archive.replay import Replay, moment
from bidpack.model.errors import quoted
from bidpack.model.validation import as_input_error
from bidpack.protocol.bidders import BidReceipt
from bidpack.protocol.log import LogEntry


class ReceiptFinding(BaseModel):
    """What an archive shows of one receipt."""

    receipt: BidReceipt
    found: bool = Field(description="Whether the log has those bids, unchanged, at that time.")
    standing: int = Field(
        description="How many of them stood at the close, and were not left out of the award."
    )
    account: list[str] = Field(description="What became of them, in sentences.")


def parse_receipt(document: object) -> BidReceipt:
    """From a receipt, or a whole reply that has one."""
    if isinstance(document, dict) and "receipt" in document:
        document = document["receipt"]
    try:
        return BidReceipt.model_validate(document)
    except ValidationError as error:
        raise as_input_error(error, "a receipt") from None


def trace_receipt(
    receipt: BidReceipt, archive: Archive, replay: Replay, left_out: Collection[str]
) -> ReceiptFinding:
    """`left_out` are the ids of the standing bids that the award's scenario did without."""
    subject = f"The receipt of {quoted(receipt.bidder)} at {moment(receipt.received_at)}"
    entry = next((entry for entry in archive.log.entries if _is_of(entry, receipt)), None)
    if receipt.auction_id != archive.manifest.auction_id or entry is None:
        is_foreign = receipt.auction_id != archive.manifest.auction_id
        cause = "is for another auction" if is_foreign else "matches no upload in the log"
        return ReceiptFinding(receipt=receipt, found=False, standing=0, account=[f"{subject} {cause}."])

    if entry.action == "terms":
        latest = replay.terms_by.get(receipt.bidder, entry)
        fate = "stood at the close" if latest is entry else f"were replaced at {moment(latest.time)}"
        account = [f"{subject} is in the log, with its terms unchanged. They {fate}."]
        return ReceiptFinding(receipt=receipt, found=True, standing=0, account=account)

    stood = "stood unchanged at the close" + (", and took part in the award" if archive.award else "")
    fates: Counter[str] = Counter()
    ways: dict[int, str] = {}
    for position, bid in zip(entry.positions, entry.bids, strict=False):
        if withdrawal := replay.withdrawn_by.get(position):
            if id(withdrawal) not in ways:
                ways[id(withdrawal)] = _how_withdrawn(withdrawal, archive)
            fates[ways[id(withdrawal)]] += 1
        elif bid.id in left_out:
            fates["stood unchanged at the close, but left out by the award's scenario"] += 1
        else:
            fates[stood] += 1
    account = [f"{subject} is in the log, with its bids unchanged."]
    account += (f"{count:,} of {receipt.added:,}: {fate}." for fate, count in fates.items())
    return ReceiptFinding(receipt=receipt, found=True, standing=fates[stood], account=account)


def _is_of(entry: LogEntry, receipt: BidReceipt) -> bool:
    logged = (entry.bidder, entry.time, entry.sha256, len(entry.bids))
    is_the_same = logged == (receipt.bidder, receipt.received_at, receipt.sha256, receipt.added)
    return is_the_same and entry.action in ("add", "terms")


def _how_withdrawn(withdrawal: LogEntry, archive: Archive) -> str:
    when, entries = moment(withdrawal.time), archive.log.entries
    if withdrawal.cause:
        return f"withdrawn by an amendment at {when} ({withdrawal.cause.rstrip('.')})"
    if not any(entry.action == "invite" and entry.invitation == withdrawal.key for entry in entries):
        return f"withdrawn by the auctioneer at {when}"
    at_once = (entry for entry in entries if (entry.time, entry.key) == (withdrawal.time, withdrawal.key))
    if any(entry.action == "add" for entry in at_once):
        return f"replaced by the bidder's own upload at {when}"
    return f"withdrawn by the bidder at {when}"
