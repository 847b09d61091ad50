"""The rows that keep bids from winning unless their indicators are 1."""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.sparse import Flags, Integers, ranges, run_starts
from bidpack.solver.program.problem import product
from bidpack.solving.program.bid_columns import BidColumns
from bidpack.solving.program.indicators import NONE, Indicators
from bidpack.solving.program.program_builder import LinearExpression, Name, ProgramBuilder


class _Switch(NamedTuple):
    """A sum of `width` indicators from `column` on. The `bids` win, in that `tier`, only if it is 1."""

    name: Name
    column: int
    width: int
    bids: Integers
    tier: int = NONE


def add_links(builder: ProgramBuilder, columns: BidColumns, indicators: Indicators) -> None:
    """Call this last, when it is known which indicators there are."""
    _add_exclusions(builder, columns, indicators)
    scopes = indicators.scopes.values()
    switches = [_Switch(name, column, 1, bids) for column, name, bids in scopes]
    in_a_scope = np.zeros(len(columns.most), np.bool_)
    for _, _, bids in scopes:
        in_a_scope[bids] = True
    _add_within(
        builder,
        indicators,
        [s for s in switches if indicators.wins[columns.bidder[s.bids[0]]] != NONE],
        columns,
    )
    # A bid in a scope is held by that scope's indicator, and an exclusive one by its XOR row.
    is_loose = ~in_a_scope & (columns.xor_class < 0)
    for number in np.flatnonzero(indicators.wins != NONE).tolist():
        bidder, tiers = columns.bidder_names[number], int(columns.bidder_tiers[number])
        own, wins = columns.by_bidder[bidder], int(indicators.wins[number])
        loose = own[is_loose[own]]
        if tiers > 1:
            switches += [_Switch((None, bidder, tier), wins + tier, 1, own, tier) for tier in range(tiers)]
            loose = loose[indicators.chosen[loose] != NONE]
        switches.append(_Switch((None, bidder, None), wins, tiers, loose))
    if switches:
        _Links(builder, columns, indicators, switches).add_rows()


def _add_exclusions(builder: ProgramBuilder, columns: BidColumns, indicators: Indicators) -> None:
    exclusions = columns.auction.exclusions
    if not exclusions:
        return
    members = np.array([position for exclusion in exclusions for position in exclusion.bids])
    bidders = columns.bidder[[exclusion.bids[0] for exclusion in exclusions]]
    has_wins = indicators.wins[bidders] != NONE
    names = [("xor", bidder, group) for bidder, group, _ in exclusions]
    rows = builder.add_rows(names, high=np.where(has_wins, 0, 1))
    places, chosen = indicators.of_bids(members)
    builder.add_entries(
        rows.repeat([len(one.bids) for one in exclusions])[places], LinearExpression.of(chosen)
    )
    places, wins = indicators.of_bidders(bidders[has_wins])
    builder.add_entries(rows[has_wins][places], LinearExpression.of(wins).times(-1))


def _add_within(
    builder: ProgramBuilder, indicators: Indicators, scopes: list[_Switch], columns: BidColumns
) -> None:
    rows = builder.add_rows([("within", *scope.name) for scope in scopes], high=0)
    builder.add_entries(rows, LinearExpression.of([scope.column for scope in scopes]))
    places, wins = indicators.of_bidders(columns.bidder[[scope.bids[0] for scope in scopes]])
    builder.add_entries(rows[places], LinearExpression.of(wins).times(-1))


class _Links:
    """A member is one bid of one switch."""

    def __init__(
        self, builder: ProgramBuilder, columns: BidColumns, indicators: Indicators, switches: list[_Switch]
    ) -> None:
        self._builder, self._columns, self._indicators = builder, columns, indicators
        self._names = [switch.name for switch in switches]
        self._column, self._width, tiers = np.array([(s.column, s.width, s.tier) for s in switches]).T
        self._switch = np.arange(len(switches)).repeat([len(switch.bids) for switch in switches])
        self._bid = np.concatenate([switch.bids for switch in switches])
        tier = tiers[self._switch]
        self._first_won = columns.first[self._bid] + tier.clip(0)
        self._won_count = np.where(tier == NONE, columns.tier_counts[self._bid], 1)
        self._is_chosen = (tier == NONE) & (indicators.chosen[self._bid] != NONE)
        # A tier's own link is on quantities, since a bid has one `chosen` for all tiers.
        self._class = np.where(tier == NONE, columns.xor_class[self._bid], -1 - self._bid)

    def add_rows(self) -> None:
        is_held = self._add_lot_links() if self._columns.auction.cover == "exact" else False
        self._add_bid_links(np.flatnonzero(~(is_held & ~self._is_chosen & (self._class < 0))))

    def _add_lot_links(self) -> Flags:
        """Where a switch's bids could together exceed an item. Returns the members that need no more."""
        columns = self._columns
        entries, members = columns.entries_of(self._bid), np.arange(len(self._bid))
        members = members.repeat(columns.sizes[self._bid])
        keys = self._switch[members] * len(columns.supply) + columns.entry_items[entries]
        order = np.argsort(keys, kind="stable")
        entries, members, starts = entries[order], members[order], run_starts(keys[order])
        is_held = np.zeros(len(self._bid), np.bool_)
        if not len(starts):
            return is_held
        bids, items = self._bid[members], columns.entry_items[entries]
        reach, sizes = columns.entry_units[entries] * columns.most[bids], np.diff(starts, append=len(entries))
        is_written = np.add.reduceat(reach, starts) > columns.supply[items[starts]]
        kept, starts = is_written.repeat(sizes), starts[is_written]
        switches, lots = self._switch[members[starts]], items[starts]
        names = [
            ("lot_link", columns.auction.items[item].id, *self._names[switch])
            for switch, item in zip(switches.tolist(), lots.tolist(), strict=True)
        ]
        rows = self._builder.add_rows(names, high=0)
        units = product(columns.entry_units[entries[kept]], columns.batch[bids[kept]])
        self._add_won(rows.repeat(sizes[is_written]), members[kept], units)
        self._add_switches(rows, switches, columns.supply[lots])
        is_held[members[kept & (reach == columns.supply[items])]] = True
        return is_held

    def _add_bid_links(self, members: Integers) -> None:
        """One row for the members of a switch that are in one XOR class."""
        columns = self._columns
        members = members[np.lexsort((-self._class[members], self._switch[members]))]
        starts = run_starts(self._switch[members], self._class[members])
        firsts = members[starts]
        names = [
            ("link", columns.ids[bid], *self._names[switch])
            for switch, bid in zip(self._switch[firsts].tolist(), self._bid[firsts].tolist(), strict=True)
        ]
        rows = self._builder.add_rows(names, high=0)
        own_rows, is_chosen = rows.repeat(np.diff(starts, append=len(members))), self._is_chosen[members]
        chosen = self._indicators.chosen[self._bid[members[is_chosen]]]
        self._builder.add_entries(own_rows[is_chosen], LinearExpression.of(chosen))
        self._add_won(
            own_rows[~is_chosen], members[~is_chosen], np.ones(np.count_nonzero(~is_chosen), np.int64)
        )
        most = np.where(self._is_chosen[firsts], 1, columns.batches[self._bid[firsts]])
        self._add_switches(rows, self._switch[firsts], most)

    def _add_won(self, rows: Integers, members: Integers, coefficients: Integers) -> None:
        counts = self._won_count[members]
        won = LinearExpression(ranges(self._first_won[members], counts), coefficients.repeat(counts))
        self._builder.add_entries(rows.repeat(counts), won)

    def _add_switches(self, rows: Integers, switches: Integers, most: Integers) -> None:
        counts = self._width[switches]
        self._builder.add_entries(
            rows.repeat(counts),
            LinearExpression(ranges(self._column[switches], counts), -most.repeat(counts)),
        )
