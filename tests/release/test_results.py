"""Every released result still verifies, with the verdict that its release gave."""

import pytest

import bidpack
from tests.release.results import priced_rows
from tests.release.surface import RELEASES, frozen

CASES = [
    pytest.param(case, id=f"release {release}, result {number}")
    for release in RELEASES
    for number, case in enumerate(frozen("results", release))
]
ROWS_OF_RELEASE_2 = {
    *("item", "least", "most", "xor", "tier", "link", "one_tier"),
    *("scope", "scope_link", "total", "min", "max"),
}


@pytest.mark.parametrize("case", CASES)
def test_a_released_result_keeps_its_verdict_and_its_auction_is_written_as_it_was(case):
    verification = bidpack.verify(case["auction"], case["result"])
    assert verification.errors == []
    # The first release had no verdict but `valid`.
    assert verification.model_dump().items() >= case.get("verdict", {}).items()
    assert bidpack.Auction.from_dict(case["auction"]).to_dict() == case["auction"]


def test_every_kind_of_row_is_priced_in_a_frozen_certificate_and_in_a_frozen_proof():
    priced = [priced_rows(case["result"]) for case in frozen("results", 2)]
    in_certificates, in_proofs = (set().union(*kinds) for kinds in zip(*priced, strict=True))
    assert in_certificates == in_proofs == ROWS_OF_RELEASE_2
