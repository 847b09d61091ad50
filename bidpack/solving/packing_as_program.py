"""A set packing that is decided as a program."""

from bidpack.model.auction import Auction
from bidpack.model.award import Award, Quantities
from bidpack.model.equal_bids import describe_ties
from bidpack.model.money import ZERO
from bidpack.model.options import Options
from bidpack.solver.highs import MAX_TRUSTED_GAIN
from bidpack.solving.decision import Decision, PriceEvidence
from bidpack.solving.monitor import Monitor
from bidpack.solving.packing.certify import element_rows, price_evidence
from bidpack.solving.packing.compilation import is_packing_compiled
from bidpack.solving.packing.equal_bids import break_ties
from bidpack.solving.packing.mirror import Mirror
from bidpack.solving.packing.scaled_auction import ScaledAuction
from bidpack.solving.program.run import ProgramRun
from bidpack.solving.program.shape import MAX_DECISIONS_WITHOUT_SEARCH

_MAX_BIDS = 20_000
_MAX_SPREAD = 10**7


def is_better_as_program(scaled: ScaledAuction, options: Options) -> bool:
    """A program needs no kernel if it is small, and keeps every digit however far apart the prices are."""
    bids = len(scaled.bundles)
    if options.algorithm != "auto" or bids > _MAX_BIDS:
        return False
    is_small = bids <= MAX_DECISIONS_WITHOUT_SEARCH
    if is_small and not (options.item_shares or is_packing_compiled()):
        return True
    surpluses = [surplus for surplus in scaled.surpluses if surplus > 0]
    if not surpluses or (not scaled.rounded and max(surpluses).scaleb(scaled.places) <= MAX_TRUSTED_GAIN):
        return False
    return is_small or max(surpluses) > _MAX_SPREAD * min(surpluses)


class PackingAsProgram(ProgramRun):
    """It keeps a packing's rules for equal bids, and writes a packing's certificate."""

    def __init__(
        self, auction: Auction, options: Options, monitor: Monitor, mirror: Mirror, scaled: ScaledAuction
    ) -> None:
        self._mirror, self._scaled, self._ties = mirror, scaled, scaled.ties()
        super().__init__(auction, options, monitor)

    def decide(self) -> Decision:
        decision = super().decide()
        winners = list(decision.award.quantities if decision.award else ())
        decision.warnings += describe_ties(self._auction, self._ties, set(winners), self._options.tie_break)
        if self._options.item_shares:
            decision.item_shares = self._mirror.item_shares(self._scaled, winners)
        return decision

    def _award(self, quantities: Quantities) -> Award:
        return super()._award(dict.fromkeys(break_ties(self._scaled, quantities, self._ties), 1))

    def _evidence(self, award: Award | None) -> PriceEvidence:
        evidence = super()._evidence(award)
        if self._auction.version > 1 or award is None:
            return evidence
        prices = [max(evidence.prices.get(row, ZERO), ZERO) for row in element_rows(self._auction)]
        return price_evidence(self._auction, list(award.quantities), prices)
