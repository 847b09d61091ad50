"""How much of what a sound result claims is proven, and what a strict check objects to."""

from bidpack.certificate.deadline import Deadline
from bidpack.certificate.notes import notes_on
from bidpack.certificate.proof.check import Shown, check_proof
from bidpack.certificate.proof.lines import ProofError
from bidpack.certificate.refutation import Refutation
from bidpack.certificate.terms import TermsCheck
from bidpack.model.award import Award
from bidpack.model.options import SEARCHED_PAYMENTS
from bidpack.model.result import Result
from bidpack.model.verification import Assurance, Objection, Verification

# So that a proof that uses up the time does not shield a false claim from the exchanges.
_MIN_EXCHANGE_SECONDS = 1.0


def assure(
    award: Award,
    result: Result,
    proof: bytes | None,
    terms: TermsCheck,
    deadline: Deadline,
    *,
    is_brief: bool,
) -> Verification:
    """`award` is empty if the result has none. If `is_brief`, the exchanges get the least time."""
    try:
        shown = Shown() if proof is None else check_proof(award, result, proof, deadline)
    except ProofError as error:
        return Verification(valid=False, errors=[str(error)], notes=[])
    optimality = _optimality(result, shown)
    payments = _payments(result, is_shown=shown.payments and optimality == "proven")
    seconds = _MIN_EXCHANGE_SECONDS if is_brief else max(deadline.seconds_left(), _MIN_EXCHANGE_SECONDS)
    refutation = Refutation(award, result, Deadline(seconds))
    if optimality != "proven":
        refutation.try_allocation()
    if payments != "proven":
        refutation.try_payments()
    if result.status == "optimal":
        refutation.try_ties(is_rule_named=terms.names_tie_rule)
    if refutation.errors:
        return Verification(valid=False, errors=refutation.errors, notes=[])
    objects_to: dict[Objection, bool] = {
        "optimality": optimality != "proven",
        "payments": result.has_allocation and payments != "proven",
        "terms": bool(terms.differing),
        "ties": refutation.objects_to_ties,
    }
    notes = notes_on(award, result, optimality, payments, in_time=deadline.was_met)
    return Verification(
        valid=True,
        optimality=optimality,
        payments=payments,
        terms=terms.checked,
        objections=[objection for objection, holds in objects_to.items() if holds],
        better_objective=refutation.better.objective if refutation.better else None,
        errors=[],
        notes=[*notes, *refutation.notes, *terms.notes()],
    )


def _optimality(result: Result, shown: Shown) -> Assurance:
    if result.status not in ("optimal", "infeasible"):
        return "not_claimed"
    return "proven" if shown.allocation or result.is_proven_by_prices else "claimed"


def _payments(result: Result, *, is_shown: bool) -> Assurance:
    if not (result.has_allocation and result.payments.exact):
        return "not_claimed"
    needs_no_proof = result.payments.rule not in SEARCHED_PAYMENTS or not result.winners
    return "proven" if needs_no_proof or is_shown else "claimed"
