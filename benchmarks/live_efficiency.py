"""Part of the benchmark of live bidding: how near the best allocation the example's simulated bidders end."""

from collections.abc import Iterator
from statistics import mean

from benchmarks.figures import Figure
from bidpack import Client
from examples.land_bidders import Bundle, PrivateValues
from examples.land_sale import LandSale
from tests.service import Service

SALES = 10
# The bidders were written with seeds below this.
_FIRST_SEED = 100
# So long that no sale is cut short, however busy the machine. Each is closed once its bidders have finished.
_EXTEND_SECONDS = 600


def efficiency(service: Service, seed: int) -> Iterator[Figure]:
    live, one_by_one, all_verify = [], [], True
    first_seed = _FIRST_SEED + seed * SALES
    with Client(service.url, api_key="") as client:
        for sale_seed in range(first_seed, first_seed + SALES):
            sale = LandSale(client, seed=sale_seed, extend_seconds=_EXTEND_SECONDS)
            sale.take_bids(pace=0, on_bid=lambda *bid: None)
            client.auctions.close(sale.auction)
            outcome = sale.award()
            all_verify &= outcome.verdict.valid
            live.append(100 * outcome.efficiency)
            one_by_one.append(100 * _value_tract_by_tract(list(sale.values.values())) / outcome.best_value)
            print(f"Seed {sale_seed}: {outcome.efficiency:.1%}", flush=True)
    baseline, target = "that of selling tract by tract", "that every archive verifies"
    for name, summary in (("mean", mean), ("worst", min)):
        title = f"Share of the best allocation's value, {name} of {SALES} sales"
        yield Figure(title, summary(live), "%", summary(one_by_one), baseline, target, all_verify)


def _value_tract_by_tract(bidders: list[PrivateValues]) -> int:
    """Each tract goes to whoever values it most by itself. Synergies that happen to arise count."""
    won: list[Bundle] = [frozenset()] * len(bidders)
    for tract in {tract for values in bidders for tract in values.tracts}:
        offers = [values.tracts.get(tract, 0) for values in bidders]
        won[offers.index(max(offers))] |= {tract}
    return sum(values.of(bundle) for values, bundle in zip(bidders, won, strict=True))
