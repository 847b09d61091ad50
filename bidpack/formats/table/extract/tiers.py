"""One bidder's rates for different quantities of one lot."""

from collections import defaultdict
from decimal import Decimal
from itertools import pairwise
from typing import Any

from bidpack.formats.batch import Batch, Quantities
from bidpack.formats.table.table import Table
from bidpack.model.money import ZERO, exactly
from bidpack.model.quantity import Quantity, as_quantity, default_step


def with_tiers(table: Table, batch: Batch, volumes: dict[str, Quantity], *, is_purchase: bool) -> Batch:
    """They become one XOR group. A charge makes up for lower bands that keep their own rates."""
    asked, quantities = table.context.options.bands, list(batch.quantities or ())
    # A bidder who sends its own bids need not name itself.
    is_own = table.context.is_one_bidders
    rates = defaultdict(list)
    for at, (bidder, bundle) in enumerate(zip(batch.bidders or (), batch.bundles, strict=True)):
        if bidder or is_own:
            rates["" if is_own else bidder, *bundle].append(at)
    groups: list[tuple[str, ...]] = [()] * len(quantities)
    charges = list(batch.charges or [ZERO] * len(quantities))
    for (_, lot, *others), tiers in rates.items():
        if len({quantities[at][1:3] if asked else quantities[at].least for at in tiers}) < 2:
            continue
        tiers.sort(key=lambda at: quantities[at][1:3])
        if asked == "incremental" and not others:
            step = default_step(volumes.get(lot or "", 1))
            if not _price_bands(table, batch, tiers, quantities, charges, step, is_purchase=is_purchase):
                continue
        elif asked and "min_order" not in table.parts:
            for below, at in pairwise(tiers):
                least = min(quantities[below].most + 1, quantities[at].most)
                quantities[at] = quantities[at]._replace(least=as_quantity(least))
        for at in tiers:
            groups[at] = (lot or "",)
    if any(groups):
        kind = (
            "bands, each at its own rate"
            if asked == "incremental"
            else "volume tiers, of which at most one can win"
        )
        table.context.note(f"A bidder's rates for one item were read as {kind}.")
    return batch._replace(groups=groups, quantities=quantities, charges=charges if any(charges) else None)


def _price_bands(
    table: Table,
    batch: Batch,
    tiers: list[int],
    quantities: list[Quantities],
    charges: list[Decimal],
    step: Quantity,
    *,
    is_purchase: bool,
) -> bool:
    """False if the bands need not exclude each other, since each is on worse terms than the one before."""
    prices: Any = batch.prices
    has_least = "min_order" in table.parts
    # The units below each band. `100-200` after `1-100` starts where `101-200` does.
    below: list[Quantity] = [0]
    for before, at in pairwise(tiers):
        least, end = quantities[at].least, quantities[before].most
        below.append(
            as_quantity(end if not has_least or end == least else least - (1 if least % 1 == 0 else step))
        )
    ends = [*below[1:], quantities[tiers[-1]].most]
    rates = [prices[at] for at in tiers]
    is_worsening = rates == sorted(rates, reverse=not is_purchase) and quantities[tiers[0]].least <= 1
    extra = ZERO
    for number, (at, start, end) in enumerate(zip(tiers, below, ends, strict=True)):
        if is_worsening and not any(charges[at] for at in tiers):
            quantities[at] = quantities[at]._replace(least=1, most=as_quantity(max(end - start, 0)))
            continue
        with exactly():
            extra += (rates[number - 1] - rates[number]) * start
            charges[at] += extra
        least = as_quantity(start + step) if number else quantities[at].least
        quantities[at] = quantities[at]._replace(least=least, most=end if end >= least else 0)
        if number == len(tiers) - 1 or extra < 0 or (extra and not is_purchase):
            if extra < 0 or (extra and not is_purchase):
                message = (
                    "bands whose rates go this way cannot be read; give each quantity a total price instead"
                )
                table.fault(batch.places[at], "price", message)
            return True
    return False
