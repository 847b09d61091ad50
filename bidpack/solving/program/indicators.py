"""The yes-or-no columns of a program: whether a bid wins, a bidder wins, or a bidder wins within a scope."""

from collections.abc import Mapping

import numpy as np

from bidpack.kernels.sparse import Flags, Integers, ranges
from bidpack.model.rule import Rule
from bidpack.solving.program.bid_columns import BidColumns
from bidpack.solving.program.program_builder import LinearExpression, Name, ProgramBuilder
from bidpack.solving.program.rule_scopes import Groups

NONE = -1


class Indicators:
    """Each is added when it is first asked for, and rules that ask about the same bids share one.

    `winning_coefficients` has what each bidder's winning adds to the objective, and `charges` the same for
    the bids that have a charge, by position.
    """

    def __init__(
        self,
        builder: ProgramBuilder,
        columns: BidColumns,
        winning_coefficients: Mapping[str, int],
        charges: Mapping[int, int],
    ) -> None:
        self._builder, self._columns, self._winning_coefficients = builder, columns, winning_coefficients
        self.chosen = np.full(len(columns.most), NONE)
        """By bid."""
        self.wins = np.full(len(columns.bidder_names), NONE)
        """By bidder: the column of its first tier, which the others follow."""
        self.scopes: dict[bytes, tuple[int, Name, Integers]] = {}
        """For each set of bids that has an indicator of its own: the column, its name, and the bids."""
        self._live_bids = np.bincount(columns.bidder[columns.most > 0], minlength=len(self.wins))
        self._charges = charges
        needs_chosen = (columns.least > 1) | (columns.xor_class >= 0)
        needs_chosen[list(charges)] = True
        self.add_chosen(np.flatnonzero(needs_chosen))
        for bidder, number in columns.bidder_number.items():
            if self._live_bids[number] and (
                winning_coefficients.get(bidder) or columns.bidder_tiers[number] > 1
            ):
                self._add_wins(number)

    def add_chosen(self, positions: Integers) -> None:
        """A bid that is yes or no needs none."""
        columns, builder = self._columns, self._builder
        positions = np.unique(positions[(columns.batches[positions] > 1) & (self.chosen[positions] == NONE)])
        ids = [columns.ids[position] for position in positions.tolist()]
        won, counts = LinearExpression.of(columns.columns_of(positions)), columns.tier_counts[positions]
        least_rows = builder.add_rows([("least", bid_id) for bid_id in ids], low=0)
        charges = [self._charges.get(position, 0) for position in positions.tolist()]
        chosen = builder.add_indicators([("chosen", bid_id) for bid_id in ids], least_rows, charges)
        most_rows = builder.add_rows([("most", bid_id) for bid_id in ids], high=0)
        for rows, ends in ((least_rows, columns.least), (most_rows, columns.most)):
            builder.add_entries(rows.repeat(counts), won)
            builder.add_entries(rows, LinearExpression(chosen, -ends[positions]))
        self.chosen[positions] = chosen

    def of_bids(self, positions: Integers) -> tuple[Integers, Integers]:
        """Columns that sum to 1 if a bid wins, each with that bid's place in `positions`."""
        columns, has_own = self._columns, self.chosen[positions] != NONE
        counts = np.where(has_own, 1, columns.tier_counts[positions])
        firsts = np.where(has_own, self.chosen[positions], columns.first[positions])
        return np.arange(len(positions)).repeat(counts), ranges(firsts, counts)

    def of_bidders(self, bidders: Integers) -> tuple[Integers, Integers]:
        """The same for bidders that have `wins`."""
        counts = self._columns.bidder_tiers[bidders]
        return np.arange(len(bidders)).repeat(counts), ranges(self.wins[bidders], counts)

    def is_whole_bidder(self, groups: Groups) -> Flags:
        is_whole: Flags = groups.sizes == self._live_bids[groups.bidder]
        return is_whole

    def of_groups(self, rule: Rule, groups: Groups) -> tuple[Integers, Integers]:
        """The same for groups, any of whose bids wins."""
        columns, is_whole = self._columns, self.is_whole_bidder(groups)
        whole = np.flatnonzero(is_whole)
        for bidder in groups.bidder[whole].tolist():
            self._add_wins(bidder)
        whole_places, wins = self.of_bidders(groups.bidder[whole])
        is_sum = ~is_whole & groups.wins_one_bid(columns)
        summed = np.flatnonzero(is_sum[groups.owners])
        self.add_chosen(groups.positions[summed])
        summed_places, chosen = self.of_bids(groups.positions[summed])
        others = np.flatnonzero(~is_whole & ~is_sum)
        if rule.per_item:
            # A shared indicator is named for its first group, which must not depend on the file's order.
            items = columns.auction.items
            others = np.array(sorted(others, key=lambda group: items[groups.scope[group]].id), np.int64)
        own = np.array([self._in_scope(rule, groups, group) for group in others.tolist()], np.int64)
        owners = whole[whole_places], groups.owners[summed[summed_places]], others
        return np.concatenate(owners), np.concatenate((wins, chosen, own))

    def _add_wins(self, number: int) -> None:
        if self.wins[number] != NONE:
            return
        columns, builder, bidder = self._columns, self._builder, self._columns.bidder_names[number]
        own, thresholds = columns.by_bidder[bidder], columns.thresholds(bidder)
        tiers = range(len(thresholds))
        rows = builder.add_rows([("tier", bidder, tier) for tier in tiers], low=0)
        wins = builder.add_indicators(
            [("wins", bidder, tier) for tier in tiers],
            rows,
            [self._winning_coefficients.get(bidder, 0)] * len(tiers),
        )
        spend = columns.times_won(own, columns.steps[own]).coefficients[:: len(thresholds)]
        for tier, threshold in enumerate(thresholds):
            won = LinearExpression.of(columns.first[own] + tier)
            builder.add_to_row(rows[tier], LinearExpression(won.columns, spend) if threshold else won)
            builder.add_to_row(rows[tier], LinearExpression.of([wins[tier]]).times(-max(threshold, 1)))
        if len(wins) > 1:
            builder.add_to_row(builder.add_rows([("one_tier", bidder)], high=1)[0], LinearExpression.of(wins))
        self.wins[number] = wins[0]

    def _in_scope(self, rule: Rule, groups: Groups, group: int) -> int:
        positions = groups.positions[groups.start[group] : groups.start[group + 1]]
        if (key := positions.tobytes()) not in self.scopes:
            columns, builder = self._columns, self._builder
            item = columns.auction.items[groups.scope[group]].id if rule.per_item else None
            name = rule.name, columns.bidder_names[groups.bidder[group]], item
            rows = builder.add_rows([("scope", *name)], low=0)
            indicator = builder.add_indicators([("in_scope", *name)], rows)
            builder.add_to_row(rows[0], LinearExpression.of(columns.columns_of(positions)))
            builder.add_entries(rows, LinearExpression(indicator, np.array([-1])))
            self.scopes[key] = int(indicator[0]), name, positions
        return self.scopes[key][0]
