"""A small set packing, decided as a program while its kernels are not compiled. That needs none."""

from bidpack.model.auction import Auction
from bidpack.model.award import Award, Quantities
from bidpack.model.equal_bids import describe_ties
from bidpack.model.money import ZERO
from bidpack.model.options import Options
from bidpack.solving.decision import Decision, PriceEvidence
from bidpack.solving.monitor import Monitor
from bidpack.solving.packing.certify import element_rows, price_evidence
from bidpack.solving.packing.compilation import is_packing_compiled
from bidpack.solving.packing.mirror import Mirror
from bidpack.solving.packing.scaled_auction import ScaledAuction
from bidpack.solving.packing.tie_breaking import break_ties
from bidpack.solving.program.run import ProgramRun
from bidpack.solving.program.shape import MAX_DECISIONS_WITHOUT_SEARCH


def should_run_cold(auction: Auction, options: Options) -> bool:
    is_plain = options.algorithm == "auto" and not options.item_shares
    return is_plain and len(auction.bids) <= MAX_DECISIONS_WITHOUT_SEARCH and not is_packing_compiled()


class ColdRun(ProgramRun):
    """It keeps a packing's rules for equal bids, and writes a packing's certificate."""

    def __init__(self, auction: Auction, options: Options, monitor: Monitor) -> None:
        self._scaled = ScaledAuction.of(Mirror(auction).sale)
        self._ties = self._scaled.ties()
        super().__init__(auction, options, monitor)

    def decide(self) -> Decision:
        decision = super().decide()
        decision.warnings += describe_ties(
            self._auction, self._ties, decision.award.quantities if decision.award else ()
        )
        return decision

    def _award(self, quantities: Quantities) -> Award:
        return super()._award(dict.fromkeys(break_ties(self._scaled, quantities, self._ties), 1))

    def _evidence(self, award: Award | None) -> PriceEvidence:
        evidence = super()._evidence(award)
        if self._auction.version > 1 or award is None:
            return evidence
        prices = [max(evidence.prices.get(row, ZERO), ZERO) for row in element_rows(self._auction)]
        return price_evidence(self._auction, list(award.quantities), prices)
