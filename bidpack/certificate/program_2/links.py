"""The rows that keep bids from winning unless their indicators are 1."""

from collections import defaultdict
from collections.abc import Sequence

from bidpack.certificate.linear import Name, Sum, times
from bidpack.certificate.program_2.columns import Columns
from bidpack.model.in_steps import whole_bundle


def add_links(columns: Columns) -> None:
    """Call this last, when it is known which indicators there are."""
    _add_exclusions(columns)
    for bids, (name, indicator) in columns.in_scope.items():
        _add_switch(columns, name, indicator, bids)
        if wins := columns.wins.get(columns.by_id[bids[0]].bidder):
            columns.program.row(("within", *name), indicator + times(wins, -1), high=0)
    # A bid in a scope is held by that scope's indicator, and an exclusive one by its XOR row.
    held = {bid for bids in columns.in_scope for bid in bids} | columns.first_exclusion.keys()
    for bidder, wins in columns.wins.items():
        loose = [bid for bid in columns.bids_of[bidder] if bid not in held]
        if len(wins) > 1:
            for tier, term in enumerate(wins):
                _add_switch(columns, (None, bidder, tier), [term], columns.bids_of[bidder], tier)
            loose = [bid for bid in loose if bid in columns.chosen]
        _add_switch(columns, (None, bidder, None), wins, loose)


def _add_exclusions(columns: Columns) -> None:
    for bidder, group, positions in columns.auction.exclusions:
        bids = [columns.auction.bids[position].id for position in positions]
        chosen = [term for bid in bids if bid in columns.most for term in columns.bid_wins(bid)]
        wins = columns.wins.get(bidder, [])
        columns.program.row(("xor", bidder, group), chosen + times(wins, -1), high=0 if wins else 1)


def _add_switch(
    columns: Columns, name: Name, switch: Sum, bids: Sequence[str], tier: int | None = None
) -> None:
    """The bids win, in that tier or in any, only if `switch` is 1."""
    filling = _add_lot_links(columns, name, switch, bids, tier) if columns.auction.cover == "exact" else set()
    exclusive = defaultdict(list)
    for bid in bids:
        if tier is None and (bid in columns.first_exclusion or bid in columns.chosen):
            exclusive[columns.first_exclusion.get(bid, bid)].append(bid)
        elif bid not in filling:
            limit = times(switch, -(columns.most[bid] // columns.batch[bid]))
            columns.program.row(("link", bid, *name), columns.won_in(bid, tier) + limit, high=0)
    for rivals in exclusive.values():
        chosen = [term for bid in rivals for term in columns.bid_wins(bid)]
        columns.program.row(("link", rivals[0], *name), chosen + times(switch, -1), high=0)


def _add_lot_links(
    columns: Columns, name: Name, switch: Sum, bids: Sequence[str], tier: int | None
) -> set[str]:
    """Where the bids could together exceed an item. Returns those that could each fill such an item."""
    units_on: dict[str, dict[str, int]] = defaultdict(dict)
    for bid in map(columns.by_id.__getitem__, bids):
        for item, units in whole_bundle(bid).items():
            units_on[item][bid.id] = units
    filling = set()
    for item, weights in units_on.items():
        quantity = columns.supply[item]
        reach = {bid: units * columns.most[bid] for bid, units in weights.items()}
        if sum(reach.values()) > quantity:
            terms = columns.amount(weights, tier) + times(switch, -quantity)
            columns.program.row(("lot_link", item, *name), terms, high=0)
            filling |= {bid for bid, units in reach.items() if units == quantity}
    return filling
