"""Part of the benchmark of live bidding: how soon a bid reaches every page, and how long a quote takes."""

import asyncio
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from statistics import median, quantiles

from benchmarks.figures import Figure
from benchmarks.live_generators import TRACTS, Bundle, LandMarket, tract_names
from benchmarks.live_load import Load
from benchmarks.peers import Problem, run_peer
from bidpack.client import BidderClient, Client, OpenAuction
from tests.service import Service

BIDDERS = 200
STANDING_BIDS = 3000
PAGE_MILLISECONDS = 500
QUOTE_MILLISECONDS = 300
_PEER_SECONDS = 10
_EXTEND_SECONDS = 600


def live_sale(service: Service, kind: str, seed: int, seconds: float) -> Iterator[Figure]:
    market = LandMarket(kind, seed)
    prices = market.standing_bids(STANDING_BIDS)
    peer_milliseconds, peer_name = _time_from_scratch(prices)
    with Client(service.url, api_key="") as client:
        auction, tokens = _open_sale(client, prices)
        first_revision = client.auctions.get(auction).revision
        load = Load(f"{service.url}/v1/auctions/{auction.id}", tokens, market, prices)
        asyncio.run(load.run(seconds, first_revision))
        # A receipt has no revision, but each of these bids has raised it by one, in the order of the list.
        accepted = [bid.id for bid in client.auctions.bids(auction)][STANDING_BIDS:]
        assert client.auctions.get(auction).revision == first_revision + len(accepted)
        revisions = {bid_id: first_revision + number for number, bid_id in enumerate(accepted, 1)}

    print(f"{kind.capitalize()} tracts, seed {seed}: {_account(load, revisions)}")
    for refusal in load.refusals:
        print(f"  {refusal}")
    delays = [
        1000 * (max(page.time_of(revisions[bid.id]) for page in load.pages) - bid.sent_at)
        for bid in load.bids
    ]
    for name, times, target in (
        (f"From a bid to all {BIDDERS} pages", delays, PAGE_MILLISECONDS),
        ("A quote", [quote.milliseconds for quote in load.quotes], QUOTE_MILLISECONDS),
    ):
        value = quantiles(times, n=20, method="inclusive")[-1]
        title = f"{name}, p95 of {len(times)} (median {median(times):.0f}, slowest {max(times):.0f})"
        yield Figure(title, value, "ms", peer_milliseconds, peer_name, str(target), value <= target)


def _time_from_scratch(prices: dict[Bundle, int]) -> tuple[float, str]:
    run = run_peer("HiGHS", Problem(list(prices), list(prices.values()), 1.0), _PEER_SECONDS, seed=0)
    if run.proof_seconds is None:
        return 1000 * _PEER_SECONDS, "the time in which HiGHS proves no award of the standing bids"
    return 1000 * run.proof_seconds, "HiGHS's time to prove an award of the standing bids"


def _open_sale(client: Client, prices: dict[Bundle, int]) -> tuple[OpenAuction, list[str]]:
    """With the bidders' tokens. The deadline is so near that every bid extends it."""
    auction = client.auctions.create(
        {"items": TRACTS},
        bidding="live",
        feedback="winning,rank,best_price,price_to_win",
        min_improvement="1%",
        extend_seconds=_EXTEND_SECONDS,
        closes_at=(datetime.now(UTC) + timedelta(seconds=_EXTEND_SECONDS)).isoformat(),
    )
    bids = [{"items": tract_names(bundle), "price": price} for bundle, price in prices.items()]
    invitations = [client.auctions.invite(auction, f"Bidder {number + 1}") for number in range(BIDDERS)]
    for number, invitation in enumerate(invitations):
        with BidderClient(invitation.url) as bidder:
            bidder.add_bids(bids[number::BIDDERS])
    return auction, [invitation.token for invitation in invitations]


def _account(load: Load, revisions: dict[str, int]) -> str:
    """Each bid is judged by the first feedback that its own bidder got of it."""
    leading = exact = 0
    for bid in load.bids:
        feedback = load.pages[bid.bidder].feedback_of(revisions[bid.id])
        (row,) = (row for row in feedback["bids"] if row["id"] == bid.id)
        leading += row["winning"]
        exact += feedback.get("exact", True)
    bids, exact_quotes = len(load.bids), sum(quote.is_exact for quote in load.quotes)
    return (
        f"{bids} bids, of which {leading / bids:.0%} were shown as leading and {exact / bids:.0%} with an "
        f"exact provisional award; {exact_quotes / len(load.quotes):.0%} of the quotes were exact."
    )
