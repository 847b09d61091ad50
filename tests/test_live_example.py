"""The example in which simulated bidders run a live sale."""

import json
import signal
import sys
from pathlib import Path

import pytest

from bidpack import Client
from examples.land_bidders import PrivateValues
from examples.land_sale import LandSale
from tests.service import Process, environment, eventually, is_alive

EXAMPLE = Path(__file__).parents[1] / "examples" / "live_auction.py"


def test_only_tracts_with_a_common_border_have_a_synergy():
    west, middle, east = (0, 0), (0, 1), (0, 2)
    values = PrivateValues({west: 1, middle: 2, east: 4}, synergy=10)
    assert sorted(map(values.of, values.bundles())) == [1, 2, 4, 13, 16, 27]
    assert values.of(frozenset([west, east])) == 5


@pytest.mark.slow
def test_a_small_sale_ends_at_its_deadline_with_a_proven_award(service):
    made = []
    with Client(service.url, api_key="") as client:
        sale = LandSale(client, seed=0, extend_seconds=2, rows=1, columns=3, bidders=2)
        sale.take_bids(0, lambda *bid: made.append(bid))
        sale.await_close()
        outcome = sale.award()
        entries = json.loads(client.auctions.log(sale.auction, "json"))["entries"]
        closed = client.auctions.get(sale.auction)

    assert made
    assert len(made) == sum(entry["action"] == "add" for entry in entries)
    for bidder, bundle, price in made:
        assert price <= sale.values[bidder].of(bundle)
    assert closed.closed_at == closed.closes_at
    assert (outcome.verdict.errors, outcome.verdict.optimality) == ([], "proven")
    assert 0 < outcome.award.revenue <= outcome.value <= outcome.best_value


@pytest.mark.slow
def test_an_interrupted_example_leaves_nothing_behind(tmp_path):
    (temporary := tmp_path / "tmp").mkdir()
    command, variables = [sys.executable, EXAMPLE, "--no-browser"], environment() | {"TMPDIR": str(temporary)}
    with Process(command, tmp_path / "example.log", env=variables) as example:
        example.await_output(r"(?s)/#/auctions/\w{32}/board.*Bidder 1 bids")
        family = example.descendants()
        assert family
        assert example.stop(signal.SIGINT) == 130
    eventually(lambda: not any(map(is_alive, family)))
    assert "Traceback" not in example.log()
    assert list(temporary.iterdir()) == []
