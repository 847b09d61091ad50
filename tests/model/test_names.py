import pytest

import bidpack
from bidpack.model.names import Spellings

PIERS = [{"items": ["North pier"], "price": 5}, {"items": ["north pier"], "price": 6}]
TWINS = [{"bidder": "Acme", "items": ["a"], "price": 5}, {"bidder": "ACME ", "items": ["b"], "price": 6}]


@pytest.mark.parametrize(
    ("document", "place"),
    [
        pytest.param({"bids": PIERS}, "/bids/1/items", id="a lot would be sold twice"),
        pytest.param({"bids": TWINS, "language": "xor"}, "/bids/1/bidder", id="a bidder would win twice"),
    ],
)
def test_lookalikes_that_could_change_the_winners_are_refused(document, place):
    with pytest.raises(bidpack.InputError) as refused:
        bidpack.solve(bidpack.Auction.from_dict(document))
    assert [fault.location for fault in refused.value.errors] == [place]


@pytest.mark.parametrize(
    "document",
    [
        pytest.param({"bids": PIERS, "items": ["North pier", "north pier"]}, id="both lots listed"),
        pytest.param(
            {"bids": TWINS, "language": "xor", "bidders": ["Acme", "ACME "]}, id="both bidders listed"
        ),
        pytest.param({"bids": TWINS}, id="nothing limits a bidder"),
    ],
)
def test_other_lookalikes_stay_apart_with_a_warning(document):
    result = bidpack.solve(bidpack.Auction.from_dict(document))
    assert result.revenue == 11
    assert "similar_names" in [warning.code for warning in result.warnings]


def test_what_cannot_be_seen_is_no_difference_and_single_letters_are_never_alike():
    known = Spellings(["Besanc\u0327on ", "a"])
    assert known.resolve("Besançon") == "Besanc\u0327on "
    assert known.lookalike("BESANÇON.") == "Besanc\u0327on "
    assert known.lookalike("A") is None
