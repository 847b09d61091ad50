"""Check a result against its auction in exact arithmetic, trusting nothing that the solver says."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from itertools import islice
from typing import Any

from pydantic import ValidationError

from bidpack.certificate.assurance import assure
from bidpack.certificate.canonical import auction_sha256
from bidpack.certificate.deadline import Deadline, OutOfTimeError
from bidpack.certificate.faults import Faults, differs
from bidpack.certificate.ground_set import GroundSet
from bidpack.certificate.linear import UnusableDualError
from bidpack.certificate.program import program_of, program_versions
from bidpack.certificate.terms import TermsCheck
from bidpack.certificate.verify_award import (
    feasibility_faults,
    figure_faults,
    no_allocation_faults,
    winner_faults,
)
from bidpack.certificate.verify_coalitions import coalition_faults
from bidpack.certificate.verify_partition import partition_faults
from bidpack.certificate.verify_payments import payment_faults, share_faults
from bidpack.model.auction import Auction
from bidpack.model.award import Award, award_of
from bidpack.model.errors import MAX_PROBLEMS, InputError, Problem
from bidpack.model.gap import MAX_TOLERANCE, TOLERANCE_WARNING, relative_gap
from bidpack.model.gc_pause import collector_paused
from bidpack.model.options import CoreWeights, PaymentRule, parse_options
from bidpack.model.result import Result
from bidpack.model.suitability import check_options
from bidpack.model.validation import as_input_error
from bidpack.model.verification import Verification

DEFAULT_TIME_LIMIT = 60.0

_VERSIONS = {1, 2, 3}


def verify(
    auction: Auction | Mapping[str, Any],
    result: Result | Mapping[str, Any],
    proof: bytes | None = None,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    payments: PaymentRule | None = None,
    payment_increment: str | None = None,
    core_weights: CoreWeights | None = None,
    tie_break: str | None = None,
    seed: int | None = None,
) -> Verification:
    """Check `result`, or its JSON form, with `proof` or else its own.

    What is not checked in `time_limit` seconds stays claimed. The other keywords are the terms that were
    agreed, and override the auction's options. Raises InputError for a bad keyword, or if `result` does not
    have the shape of a result.
    """
    if isinstance(time_limit, bool) or not isinstance(time_limit, int | float) or not time_limit >= 0:
        raise InputError([Problem("time_limit", "must be a number of seconds, 0 or more")])
    keywords = {
        "payments": payments,
        "payment_increment": payment_increment,
        "core_weights": core_weights,
        "tie_break": tie_break,
        "seed": seed,
    }
    given = parse_options({name: value for name, value in keywords.items() if value is not None}).given()
    auction = auction if isinstance(auction, Auction) else Auction.from_dict(auction)
    result = parse_result(result)
    return _check(auction, result, proof, given, Deadline(time_limit), is_brief=False)


def verify_own(auction: Auction, result: Result) -> Verification:
    """For a result that was solved just now, and that someone is waiting for.

    Its proof was made within the solve's time limit, so it needs none. The exchanges are kept brief.
    """
    return _check(auction, result, None, {}, Deadline(), is_brief=True)


def _check(
    auction: Auction,
    result: Result,
    proof: bytes | None,
    given: Mapping[str, Any],
    deadline: Deadline,
    *,
    is_brief: bool,
) -> Verification:
    if auction.has_text and result.version in (auction.deciding_version, 3):
        # The items' text decides nothing, and whether it raised the version depends on the kind of file.
        auction = auction.varied(version=result.version)
    with collector_paused():
        for stage in _stages(auction, result, deadline):
            errors: list[str] = []
            # Once the time is up no proof is read, so nothing is proven by a stage that was cut short.
            with suppress(OutOfTimeError):
                errors += islice(stage, MAX_PROBLEMS)
            if errors:
                return Verification(valid=False, errors=errors, notes=[])
        terms = TermsCheck(result.stats, auction.options, given)
        proof = result.proof if proof is None else proof
        return assure(award_of(auction, result), result, proof, terms, deadline, is_brief=is_brief)


def parse_result(document: object) -> Result:
    try:
        return Result.model_validate(document)
    except ValidationError as error:
        raise as_input_error(error, "a result") from None


def _stages(auction: Auction, result: Result, deadline: Deadline) -> Iterator[Faults]:
    """Each stage relies on the ones before it."""
    yield _identity_faults(auction, result)
    yield _option_faults(auction, result)
    if not result.has_allocation:
        yield no_allocation_faults(auction, result)
        yield payment_faults(Award(auction, {}), result)
        yield _row_price_faults(auction, result)
        return
    yield winner_faults(auction, result)
    award = award_of(auction, result)
    yield feasibility_faults(award)
    yield figure_faults(award, result)
    if auction.version == 1:
        ground = GroundSet(auction)
        yield partition_faults(ground, list(award.quantities), result, deadline)
        yield _bound_faults(result, ground.round_down(result.certificate.price_bound))
    else:
        yield _row_price_faults(auction, result)
    yield payment_faults(award, result)
    yield coalition_faults(award, result.payments, deadline)
    yield share_faults(result)


def _identity_faults(auction: Auction, result: Result) -> Faults:
    versions = {result.version, result.certificate.version}
    if unknown := versions - _VERSIONS:
        yield f"the result or its certificate has version {min(unknown)}, which this release does not know"
    elif result.certificate.auction_sha256 != auction_sha256(auction):
        yield "the result is for another auction: auction_sha256 does not match"
    elif versions != {auction.version} or result.direction != auction.direction:
        yield f"the result must have version {auction.version} and the direction {auction.direction!r}"
    elif result.certificate.program not in ({1} if auction.version == 1 else program_versions(auction)):
        yield f"the certificate is for program {result.certificate.program}, which this auction does not have"
    elif result.certificate.ceiling is not None and (
        result.certificate.program != 2 or auction.direction != "buy"
    ):
        yield "only a purchase's certificate for program 2 can have a ceiling"
    elif (result.conflict is None) == (result.status == "infeasible"):
        yield "a result has a conflict if it is infeasible, and only then"
    elif result.status != "optimal" and (result.ties.settled or result.ties.unique is not None):
        yield f"status is {result.status!r}, but ties are judged only among optimal allocations"


def _option_faults(auction: Auction, result: Result) -> Faults:
    try:
        check_options(auction, result.stats)
    except InputError as error:
        yield from (f"the result's option {name} does not suit the auction" for name, _ in error.errors)


def _row_price_faults(auction: Auction, result: Result) -> Faults:
    certificate, ceiling = result.certificate, result.certificate.ceiling
    program = program_of(auction, certificate.program, ceiling)
    if certificate.partition or certificate.local_maximizer:
        yield "the certificate has a partition or a local_maximizer, which only version 1 has"
    try:
        bound = program.price_bound(certificate.prices)
    except UnusableDualError as error:
        yield str(error)
        return
    rounded = program.round_bound(bound)
    if ceiling is not None:
        bound, rounded = min(bound, ceiling), min(rounded, ceiling)
    yield from differs("price_bound", certificate.price_bound, bound)
    yield from _bound_faults(result, rounded)


def _bound_faults(result: Result, dual_bound: Decimal) -> Faults:
    proof = result.certificate.proof
    searched = result.certificate.search_bound
    is_sale = result.direction == "sell"
    bound = dual_bound if searched is None else (min if is_sale else max)(dual_bound, searched)
    if searched is not None and searched != bound:
        yield "search_bound is weaker than the bound that the prices give"
    stated = None if result.status == "infeasible" else bound
    yield from differs("upper_bound", result.upper_bound, stated if is_sale else None)
    yield from differs("lower_bound", result.lower_bound, None if is_sale else stated)
    if (result.status in ("optimal", "infeasible")) == (proof == "none"):
        yield f"status is {result.status!r} but the proof is {proof!r}"
    if result.objective is None:
        if proof == "prices":
            yield "the proof is 'prices', but they prove no infeasibility"
        if result.status == "infeasible" and searched is not None:
            yield "status is 'infeasible', but the certificate has a search_bound"
        return
    name, beyond, short = ("upper_bound", "above", "below") if is_sale else ("lower_bound", "below", "above")
    if bound < result.objective if is_sale else bound > result.objective:
        yield f"{name} is {short} the objective"
        return
    gap, optimal = relative_gap(result.objective, bound), result.status == "optimal"
    tolerated = gap <= MAX_TOLERANCE and any(notice.code == TOLERANCE_WARNING for notice in result.warnings)
    # A computed gap may differ by rounding; that of an optimal award is exactly 0.
    expected, rounding = (0.0, 0.0) if optimal else (gap, 1e-12)
    if result.gap is None or not abs(result.gap - expected) <= rounding:
        yield f"gap is given as {result.gap}, which does not fit the status, objective and {name}"
    if optimal and bound != result.objective and not tolerated:
        yield f"status is 'optimal' but {name} is {beyond} the objective"
    elif optimal and proof != "none" and (proof == "search") == (searched is None):
        yield f"the proof is {proof!r} but the bound comes from elsewhere"
