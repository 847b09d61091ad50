"""What a solve has found, whichever solver it used, before it is written as a result."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from bidpack.model.award import Award
from bidpack.model.certificate import Block, LocalMaximizer
from bidpack.model.notice import Notice
from bidpack.model.result import Conflict, Ties
from bidpack.solving.payments.payoffs import Payoffs


class DualEvidence(NamedTuple):
    """The part of a certificate that can be checked without a search."""

    prices: dict[str, Decimal]
    price_bound: Decimal
    rounded_bound: Decimal
    """`price_bound`, moved to the nearest value that an objective can have."""
    partition: list[Block]
    local_maximizer: LocalMaximizer | None
    ceiling: Decimal | None = None


class RuleCost(NamedTuple):
    cost: Decimal | None
    """None if time ran out before this rule's turn."""
    exact: bool


class PaperRun(NamedTuple):
    chosen: list[int]
    """Positions of the bids in the partition."""
    finished: bool
    stats: dict[str, Any]


@dataclass
class Decision:
    award: Award | None
    bound: Decimal
    proven: bool
    """That the award is the best, or that there is none."""
    within_gap: bool
    evidence: DualEvidence
    payoffs: Payoffs | None = None
    """Only under VCG and the core."""
    ties: Ties = field(default_factory=lambda: Ties(unique=None, settled=False))
    conflict: Conflict | None = None
    rule_costs: dict[str, RuleCost] = field(default_factory=dict)
    item_shares: dict[str, Decimal] | None = None
    paper: PaperRun | None = None
    warnings: list[Notice] = field(default_factory=list)
