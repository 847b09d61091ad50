"""The auctioneer's rules: a limit on winners, units, spend or a criterion, over a scope."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from bidpack.model.bid import Bid, Item
from bidpack.model.bidder import Bidder
from bidpack.model.money import format_amount

Measure = Literal["winners", "units", "spend", "total", "average"]

_MAX_NAMED = 3


class Threshold(NamedTuple):
    """One end of a rule: an amount, or a percentage of the whole."""

    amount: Decimal
    is_percent: bool = False

    def __str__(self) -> str:
        return format_amount(self.amount) + "%" * self.is_percent


class Rule(NamedTuple):
    """A scope that names nothing is everything."""

    name: str
    limit: Measure
    min: Threshold | None = None
    max: Threshold | None = None
    per_bidder: bool = False
    per_item: bool = False
    bidders: tuple[str, ...] = ()
    bidder_tag: str | None = None
    items: tuple[str, ...] = ()
    item_tag: str | None = None
    bids: tuple[str, ...] = ()
    """Only these bids count. A min of one unit on one bid requires it to win."""
    of: str | None = None
    """The criterion of a `total` or an `average`."""

    @property
    def has_percent(self) -> bool:
        return any(end and end.is_percent for end in (self.min, self.max))

    @property
    def counts_whole_awards(self) -> bool:
        """Whether it counts all that its bidders win, over all items together."""
        return not (self.per_item or self.items or self.item_tag or self.bids)

    def counts(self, bid: Bid, bidders: frozenset[str] | None) -> bool:
        """Whether a bid on the rule's items counts, given the rule's `bidder_scope`."""
        return (bidders is None or bid.bidder in bidders) and (not self.bids or bid.id in self.bids)

    def bidder_scope(self, bidders: Iterable[Bidder]) -> frozenset[str] | None:
        """None for all bidders."""
        return _scope(self.bidders, self.bidder_tag, bidders)

    def for_everyone(self) -> "Rule":
        """The same rule, counting all bidders and bids."""
        return self._replace(bidders=(), bidder_tag=None, bids=())

    def item_scope(self, items: Iterable[Item]) -> frozenset[str] | None:
        """None for all items."""
        return _scope(self.items, self.item_tag, items)

    def to_dict(self) -> dict[str, Any]:
        per = ["bidder"] * self.per_bidder + ["item"] * self.per_item
        entry = {
            "name": self.name,
            "limit": self.limit,
            "of": self.of,
            "per": per[0] if len(per) == 1 else per,
            "min": self.min and str(self.min),
            "max": self.max and str(self.max),
            "bidders": list(self.bidders),
            "bidder_tag": self.bidder_tag,
            "items": list(self.items),
            "item_tag": self.item_tag,
            "bids": list(self.bids),
        }
        return {key: value for key, value in entry.items() if value}

    def in_words(self) -> str:
        """Such as "at most 70% of the units of items tagged north for each winner"."""
        if self.min and self.max:
            span = f"exactly {self.min}" if self.min == self.max else f"from {self.min} to {self.max}"
        else:
            span = f"at least {self.min}" if self.min else f"at most {self.max}"
        last = self.max or self.min or Threshold(Decimal(0))
        if last.is_percent:
            words = [span, f"of the {self.limit}"]
        elif self.of:
            words = ["a total" if self.limit == "total" else "an average", self.of, "of", span]
        elif self.limit == "spend":
            words = ["a spend of", span]
        else:
            words = [span, self.limit[:-1] if last.amount == 1 else self.limit]
        if items := _scope_words("item", self.items, self.item_tag, each=self.per_item):
            words += ["of" if self.limit == "units" else "on", items]
        everyone = "winner" if self.per_bidder and not self.bidder_tag else "bidder"
        if bidders := _scope_words(everyone, self.bidders, self.bidder_tag, each=self.per_bidder):
            words += ["among" if self.limit == "winners" else "for", bidders]
        if self.bids:
            words += ["from bids" if len(self.bids) > 1 else "from bid", in_a_list(self.bids, _MAX_NAMED)]
        return " ".join(words)


def must_win(bid: Bid) -> Rule:
    """A required bid is one more rule, so conflicts, costs and proofs treat it like any other."""
    least = min(Decimal(sum(bid.units) * bid.min_quantity), Decimal(1))
    return Rule(f"bid {bid.id} must win", "units", min=Threshold(least), bids=(bid.id,))


def _scope(names: Sequence[str], tag: str | None, tagged: Iterable[Item | Bidder]) -> frozenset[str] | None:
    if tag is not None:
        return frozenset(entry.id for entry in tagged if tag in entry.tags)
    return frozenset(names) or None


def _scope_words(noun: str, names: Sequence[str], tag: str | None, *, each: bool) -> str:
    if names:
        listed = in_a_list(names, _MAX_NAMED)
        return f"each of {listed}" if each and len(names) > 1 else listed
    if tag is not None:
        return f"each {noun} tagged {tag}" if each else f"{noun}s tagged {tag}"
    return f"each {noun}" if each else ""


def in_a_list(names: Sequence[str], most: int) -> str:
    """ "a, b and c", or "a, b and 7 more"."""
    shown = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most else names
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))
