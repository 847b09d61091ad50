import random
from decimal import Decimal
from fractions import Fraction

from bidpack import Auction
from bidpack.model.money import format_amount, total
from bidpack.solving.packing.item_shares import item_shares
from bidpack.solving.packing.scaled_auction import ScaledAuction
from tests.nearboolean import reference


def bid(items, price, **rest):
    return {"items": list(items), "price": price, **rest}


def shares(bids, winners=(0,), **rest):
    split = item_shares(ScaledAuction.of(Auction(bids, **rest)), winners)
    return {item: format_amount(share) for item, share in split.items()}


def test_each_item_gets_its_own_bid_and_an_equal_part_of_the_rest():
    bids = [bid("ab", 100), bid("a", 50), bid("b", 10), bid("bc", 500), bid("d", "7.5")]
    assert shares(bids, [0, 4]) == {"a": "70", "b": "30", "d": "7.5"}


def test_nothing_sold_has_no_shares():
    assert shares([bid("ab", 1)], []) == shares([], []) == {}


def test_left_over_cents_go_to_the_largest_remainders_then_to_earlier_items():
    assert shares([bid("abc", 100)]) == {"a": "33.34", "b": "33.33", "c": "33.33"}
    assert shares([bid("abc", "0.1"), bid("ab", "0.03")]) == {"a": "0.04", "b": "0.04", "c": "0.02"}


def test_shares_have_the_decimals_of_the_finest_amount():
    assert shares([bid("abc", 1), bid("d", "0.0001")]) == {"a": "0.3334", "b": "0.3333", "c": "0.3333"}


def test_prices_with_more_digits_than_the_solver_holds_stay_exact():
    price = "12345678901234567890.12345678901234567891"
    assert total(map(Decimal, shares([bid("abc", price), bid("a", "1e-20")]).values())) == Decimal(price)


def test_a_reserve_counts_as_a_bid_on_its_item_and_a_bid_below_the_reserves_does_not_count():
    items = [{"id": "a", "reserve": 40}, "b", "c"]
    bids = [bid("abc", 100), bid("a", 5), bid("ab", 39), bid("bc", 0)]
    assert shares(bids, items=items) == {"a": "60", "b": "20", "c": "20"}


def test_xor_elements_take_no_share_and_do_not_hide_bids():
    bids = [
        bid("ab", 100, bidder="A"),
        bid("c", 1, bidder="A"),
        bid("a", 50, bidder="B"),
        bid("d", 1, bidder="B"),
    ]
    assert shares(bids, language="xor") == {"a": "75", "b": "25"}


def test_a_share_is_negative_when_an_xor_keeps_out_a_higher_bid():
    bids = [bid("ab", 10), *(bid(items, p, bidder="B") for items, p in [("c", 99), ("a", 30), ("ab", 35)])]
    assert shares(bids, [0, 1], language="xor") == {"a": "20", "b": "-10", "c": "99"}


def test_a_share_is_negative_when_overlapping_bids_inside_the_bundle_sum_to_more_than_its_price():
    bids = [bid("abcd", 4), bid("ab", 3), bid("ac", 3), bid("bc", 3)]
    assert shares(bids) == {"a": "1.75", "b": "1.75", "c": "1.75", "d": "-1.25"}


def test_shares_are_within_a_cent_of_the_shapley_value_and_sum_to_the_price():
    for seed in range(40):
        rng = random.Random(seed)
        bids = [bid("abcde", rng.randint(1, 999)), bid("fg", rng.randint(1, 999))]
        bids += [bid(rng.sample("abcdefg", rng.randint(1, 4)), rng.randint(1, 999)) for _ in range(25)]
        w = {frozenset(item): 0 for item in "abcdefg"}
        for offer in sorted(bids[2:], key=lambda offer: offer["price"]) + bids[:2]:
            w[frozenset(offer["items"])] = offer["price"]
        mu, split = reference.moebius(w), {item: Fraction(x) for item, x in shares(bids, [0, 1]).items()}
        for winner in bids[:2]:
            exact = reference.shapley(winner["items"], lambda a, mu=mu: sum(mu[b] for b in mu if b <= a))
            assert sum(map(split.get, exact)) == winner["price"]
            assert all(abs(split[item] - exact[item]) < Fraction(1, 100) for item in exact)
