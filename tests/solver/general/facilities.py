"""A small facility location problem: suppliers with fixed costs, of which a few should win."""

import random
from functools import cache

from bidpack import Auction
from bidpack.solver.general.explorer import Explorer
from bidpack.solver.general.findings import Findings
from bidpack.solver.program.choice_model import ChoiceModel
from bidpack.solver.program.guesses import first_guess
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solving.program.translation import Translation
from tests.solver.programs import by_highs, counted

SUPPLIERS, LOTS = 12, 20


@cache
def facilities():
    """The seed is one whose LP is fractional, so that the dives and trees have work to do."""
    rng = random.Random(4)
    bids = [
        {"bidder": f"s{supplier}", "items": [lot], "price": rng.randint(100, 200)}
        for supplier in range(SUPPLIERS)
        for lot in range(LOTS)
    ]
    bidders = [{"id": f"s{supplier}", "fixed_cost": 150} for supplier in range(SUPPLIERS)]
    return Translation(Auction(bids, direction="buy", bidders=bidders))


@cache
def optimum():
    return by_highs(facilities().program)


def with_one_supplier():
    """A poor incumbent, in which the first supplier wins every lot."""
    incumbent = Incumbent(facilities().program)
    assert incumbent.offer(facilities().columns.decisions(dict.fromkeys(range(LOTS), 1)))
    return incumbent


def set_up(incumbent, moves=10**7):
    """The findings after the first guess, and an explorer with a counted budget."""
    model, pace = ChoiceModel(incumbent.program), counted(moves)
    guess = first_guess(model, pace)
    findings = Findings(model, guess, model.relaxation_at(guess))
    return findings, Explorer(incumbent, findings, pace, seed=0)


def solve_root(findings, pace):
    lp = findings.root_lp(pace)
    findings.root = lp.solve(findings.model.root)
    assert findings.root.is_optimal
    return lp
