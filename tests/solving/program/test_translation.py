"""The solver and the verifier each write the program from their own code. The two must be the same."""

import random
from collections import Counter
from decimal import Decimal

import pytest

from benchmarks.random_tenders import random_tender as everyday_tender
from bidpack import Auction
from bidpack.certificate.canonical import auction_sha256
from bidpack.certificate.program import program_of
from bidpack.solving.program.translation import Translation
from tests.tenders import FEATURES, random_tender


def shuffled(tender, rng):
    """In another order wherever the auction's hash does not depend on it."""

    def mixed(entries):
        return rng.sample(list(entries), len(entries))

    bids = [
        bid | {"items": dict(mixed(bid["items"].items())), "xor_groups": mixed(bid.get("xor_groups", ()))}
        for bid in tender["bids"]
    ]
    return tender | {"items": mixed(tender["items"]), "bidders": mixed(tender["bidders"]), "bids": bids}


def assert_same_program(tender, seed, ceiling=None):
    solved, audited = Auction.from_dict(tender), Auction.from_dict(shuffled(tender, random.Random(seed)))
    assert auction_sha256(solved) == auction_sha256(audited)
    theirs, translation = program_of(audited, ceiling=ceiling), Translation(solved, ceiling=ceiling)
    ours, names = translation.program, translation.column_names
    assert dict(zip(theirs.names, zip(theirs.objective, theirs.upper, strict=True), strict=True)) == {
        name: (translation.amount(int(coefficient)), most)
        for name, coefficient, most in zip(names, ours.objective, ours.upper, strict=True)
    }
    entries = Counter()
    for row in theirs.rows:
        for column, coefficient in row.terms:
            entries[row.name, theirs.names[column]] += coefficient
    assert {key: value for key, value in entries.items() if value} == {
        (translation.row_names[row], names[column]): coefficient
        for row, column, coefficient in zip(ours.rows, ours.columns, ours.coefficients, strict=True)
    }
    assert {row.name: (row.low, row.high) for row in theirs.rows} == {
        name: (
            ours.low[row] if ours.has_low[row] else None,
            ours.high[row] if ours.has_high[row] else None,
        )
        for row, name in enumerate(translation.row_names)
    }


@pytest.mark.parametrize("direction", [pytest.param("sell", marks=pytest.mark.slow), "buy"])
def test_on_small_auctions_with_every_feature(direction):
    for seed in range(300):
        tender, rng = (
            random_tender(seed, direction, FEATURES if seed % 2 else None, most_bids=14),
            random.Random(seed),
        )
        for bid in tender["bids"]:
            bid["xor_groups"] += ["f", "h"][: rng.choice([0, 0, 1, 2])]
        assert_same_program(tender, seed, None if seed % 3 else Decimal(20))


@pytest.mark.slow
@pytest.mark.parametrize("first_seed", [0, 50], ids="from seed {}".format)
def test_on_everyday_tenders(first_seed):
    tenders = {seed: everyday_tender(seed) for seed in range(first_seed, first_seed + 50)}
    for seed, tender in tenders.items():
        if len(tender["bids"]) <= 2000:
            assert_same_program(tender, seed)
