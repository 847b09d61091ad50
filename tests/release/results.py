"""The auctions and results that a release is frozen with: few, but between them with every trait."""

import json
from contextlib import suppress
from pathlib import Path

import bidpack
from benchmarks.generators import generate
from tests.auctions import auction_of, random_auction
from tests.purchases import INFEASIBLE, TENDER, hard_tender
from tests.tenders import FEATURES, MONEY_FEATURES, PRICES, random_tender

EXAMPLES = Path(__file__).parents[2] / "examples"
# Payments other than the bids are refused with an adjustment.
_SEEDS = 300
_MAX_BYTES_OF_A_RANDOM_CASE = 12_000
_OPTIONS = (
    {},
    {"payments": "vcg"},
    {"payments": "core"},
    {"rule_costs": True, "tie_break": "most_units,lottery", "seed": 7},
    {"payments": "vcg", "payment_increment": "0.5"},
    {"payments": "core", "payment_increment": "2"},
    {"payments": "core", "core_weights": "reserves"},
    {"max_iterations": 0, "threads": 1},
    {"gap": 0.3, "payments": "core"},
)


def results():
    """Every chosen case, and each random one that brings a trait that none before it had."""
    cases = [_case(auction, options) for auction, options in _chosen()]
    seen = set().union(*map(traits, cases))
    for auction, options in _random():
        with suppress(bidpack.InputError):  # Some winner cannot be done without, or has no reserves.
            case = _case(auction, options)
            if not traits(case) <= seen and len(json.dumps(case)) <= _MAX_BYTES_OF_A_RANDOM_CASE:
                cases.append(case)
                seen |= traits(case)
    return cases


def _case(auction, options):
    auction = auction if isinstance(auction, bidpack.Auction) else bidpack.Auction.from_dict(auction)
    result = bidpack.solve(auction, **options).to_dict()
    verdict = bidpack.verify(auction, result).model_dump(include={"valid", "optimality", "payments"})
    return {"auction": auction.to_dict(), "result": result, "verdict": verdict}


def _chosen():
    harbour = bidpack.read(EXAMPLES / "harbour.json")
    yield from ((harbour, {"payments": rule, "item_shares": True}) for rule in ("pay_as_bid", "vcg", "core"))
    yield from ((harbour, {"algorithm": name}) for name in ("local_search", "ls_with_cost", "round_up"))
    for name in ("freight.json", "spectrum.json", "tender.xlsx", "vineyard.csv"):
        yield bidpack.read(EXAMPLES / name), {"prove": True, "rule_costs": True}
    spectrum = bidpack.read(EXAMPLES / "spectrum.json")
    yield (
        spectrum,
        {"payments": "core", "core_weights": "reserves", "payment_increment": "1000", "prove": True},
    )
    yield from ((tender, {"rule_costs": True}) for tender in (TENDER, INFEASIBLE))
    # Stopped before any search, one has an award and the other none.
    for cover in ("at_least", "exact"):
        yield hard_tender(cover, lanes=36, bids=130), {"max_iterations": 0, "threads": 1}
    for direction, price, reserves in (("sell", "10", ("1", "2")), ("buy", "17", ("20", "31"))):
        items = [{"id": item, "reserve": reserve} for item, reserve in zip("AB", reserves, strict=True)]
        pair = auction_of(("p", "A", 8), ("q", "B", 6), ("r", "AB", price), items=items, direction=direction)
        weighted = {"payments": "core", "core_weights": "reserves"}
        yield from ((pair, weighted | {"payment_increment": step}) for step in (None, "0.25"))
    # The core point is in thirds, which no decimals can write.
    thirds = auction_of(("p", "A", 9), ("q", "B", 9), ("r", "C", 9), ("s", "ABC", 10))
    yield from ((thirds, {"payments": "core", "payment_increment": step}) for step in (None, "0.01", "4"))
    for prices in ("ties", "cents", "wide", "near"):
        yield from ((random_auction(seed, prices), {"payments": "core"}) for seed in range(2))
    hard = generate("triples", 30, 90)
    yield from ((hard, options) for options in ({}, {"max_iterations": 0, "threads": 1, "payments": "vcg"}))
    yield generate("dense", 30, 210), {}


def _random():
    for seed in range(_SEEDS):
        options, prices = _OPTIONS[seed % len(_OPTIONS)], list(PRICES)[seed % len(PRICES)]
        features = None if seed % 5 == 0 else MONEY_FEATURES if "payments" in options else FEATURES
        for direction in ("sell", "buy"):
            yield random_tender(seed, direction, features, prices, most_bids=14), options


def proof_lines(result):
    return [json.loads(line) for line in result["certificate"].get("proof_text", "").splitlines()]


def priced_rows(result):
    """The kinds of row that have a price, in the certificate and in the proof."""
    in_certificate = result["certificate"]["prices"] if result["version"] > 1 else ()
    in_proof = (name for word, *names in proof_lines(result) if word == "rows" for name in names)
    return {name.partition(":")[0] for name in in_certificate}, {name[0] for name in in_proof}


def traits(case):
    """What a later release could get wrong about this case, each with the auction's direction."""
    auction, result = case["auction"], case["result"]
    stats, payments, lines = result["stats"], result["payments"], proof_lines(result)
    in_certificate, in_proof = priced_rows(result)
    terms = payments["rule"], "payment_increment" in stats, "core_weights" in stats
    found = {
        ("status", result["status"], result["certificate"]["proof"], *case["verdict"].values()),
        ("payments", *terms, payments["exact"], bool(payments["coalitions"])),
        ("ties", stats.get("tie_break"), result["ties"]["unique"]),
        ("cover", auction.get("cover"), auction["language"]),
        *(("certificate's row", kind) for kind in in_certificate),
        *(("proof's row", kind) for kind in in_proof),
        *(("proof's line", word) for word, *_ in lines),
        *(("split column", name[0]) for word, *names in lines if word == "columns" for name in names),
        *(("bidder's term", key) for bidder in auction.get("bidders", ()) for key in bidder),
        *(("warning", notice["code"]) for notice in result["warnings"]),
        *_priced_rules(auction, result),
    }
    return {(result["direction"], *trait) for trait in found}


def _priced_rules(auction, result):
    """The kinds of rule whose limits have a price."""
    rules = {rule["name"]: rule for rule in auction.get("rules", ())}
    names = [name for word, *names in proof_lines(result) if word == "rows" for name in names]
    for row in result["certificate"]["prices"] if rules else ():
        kind, _, rest = row.partition(":")
        names.append([kind, *json.loads(rest)])
    for end, name, *_ in names:
        if end in ("min", "max"):
            rule = rules[name]
            yield "rule", rule["limit"], str(rule.get("per")), end, str(rule[end]).endswith("%")
            yield from (("rule's key", key) for key in rule)
