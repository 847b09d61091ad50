"""Part of the benchmark of live bidding: the prices to win of a whole round."""

import time
from collections.abc import Iterator
from contextlib import ExitStack

from benchmarks.figures import Figure
from benchmarks.live_generators import LOTS, SUPPLIERS, round_tender
from bidpack.client import BidderClient, Client, OpenAuction
from tests.service import Service

TARGET_SECONDS = 60
_GIVE_UP_SECONDS = 120
_AWARD_SECONDS = 20
_POLL_SECONDS = 0.2
# Feedback that is complete sooner needs no progress.
_NOTICEABLE_SECONDS = 3


def round_feedback(service: Service, seed: int, *, is_plain: bool) -> Iterator[Figure]:
    tender = round_tender(seed, is_plain=is_plain)
    with Client(service.url, api_key="") as client, ExitStack() as stack:
        auction = client.auctions.create(
            tender.announcement, bidding="rounds", feedback="winning,rank,price_to_win", min_improvement="1%"
        )
        suppliers = []
        for offer in tender.offers:
            supplier = stack.enter_context(BidderClient(client.auctions.invite(auction, offer.supplier).url))
            if offer.terms:
                supplier.set_terms(**offer.terms)
            supplier.add_bids(offer.bids)
            suppliers.append(supplier)
        client.auctions.close(auction)
        job = client.auctions.submit(auction, time_limit=_AWARD_SECONDS)
        award = client.result(job)

        started = time.perf_counter()
        client.auctions.open_round(auction, job)
        counts_shown = _follow_progress(client, auction)
        seconds = time.perf_counter() - started
        losers = [row for supplier in suppliers for row in supplier.feedback(wait=0).bids if not row.winning]

    exact, priced = sum(row.exact for row in losers), sum(row.price_to_win is not None for row in losers)
    kind = "Unit rates" if is_plain else "Packages, capacities, discounts and a rule"
    print(
        f"{kind}, seed {seed}: the provisional award is {award.status}. Of {len(losers):,} losing bids, "
        f"{priced:,} got a price to win, and {exact / len(losers):.1%} an exact answer. "
        f"Progress showed {len(counts_shown)} different counts."
    )
    is_met = seconds <= TARGET_SECONDS and (len(counts_shown) > 1 or seconds < _NOTICEABLE_SECONDS)
    name = f"Feedback for {LOTS} lots and {SUPPLIERS} suppliers"
    target = f"{TARGET_SECONDS}, with progress"
    yield Figure(name, seconds, "s", award.stats.seconds, "the solve of its award", target, is_met)


def _follow_progress(client: Client, auction: OpenAuction) -> set[int]:
    """Until the feedback is complete. Returns the counts of prices that were shown meanwhile."""
    counts, deadline = set(), time.monotonic() + _GIVE_UP_SECONDS
    while (progress := client.auctions.rounds(auction).progress) and time.monotonic() < deadline:
        if progress.total:
            counts.add(progress.estimated + progress.done)
        time.sleep(_POLL_SECONDS)
    return counts
