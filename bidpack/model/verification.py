"""What the verifier says of a result."""

from typing import Literal, Self

from pydantic import BaseModel, Field

from bidpack.model.money import Amount
from bidpack.model.options import CoreWeights, Options, PaymentRule
from bidpack.model.tie_rule import TieRule

Assurance = Literal["proven", "claimed", "not_claimed"]
Objection = Literal["optimality", "payments", "terms", "ties"]


class AwardTerms(BaseModel):
    """The options that decide who wins and what is paid. One that has no effect is null."""

    payments: PaymentRule = Field(description="The payment rule.", examples=["core"])
    payment_increment: str | None = Field(
        description="Except under `pay_as_bid`: what payments are a multiple of, if anything.",
        examples=["0.01"],
    )
    core_weights: CoreWeights | None = Field(
        description="Under `core`: how raises above VCG are shared.", examples=["equal"]
    )
    tie_break: str = Field(description="The tie rule.", examples=["earliest"])
    seed: int | None = Field(description="The seed of a lottery.", examples=[None])

    @classmethod
    def of(cls, options: Options) -> Self:
        tie_rule = TieRule.parse(options.tie_break)
        return cls(
            payments=options.payments,
            payment_increment=None if options.payments == "pay_as_bid" else options.payment_increment,
            core_weights=options.core_weights if options.payments == "core" else None,
            tie_break=str(tie_rule),
            seed=options.seed if tie_rule.is_lottery else None,
        )


class Verification(BaseModel):
    """The outcome of checking a result. True in a condition if the result is valid."""

    valid: bool = Field(description="Whether every check passed.", examples=[True])
    optimality: Assurance | None = Field(
        default=None,
        description="That the allocation is the best, or that there is none: `proven` was checked here. "
        "Null if the result is invalid, or was checked by the first release.",
        examples=["proven"],
    )
    payments: Assurance | None = Field(
        default=None, description="Likewise, that the payments are the rule's.", examples=["proven"]
    )
    terms: AwardTerms | None = Field(
        default=None,
        description="The terms under which those verdicts hold. "
        "Null if the result is invalid, or was checked by an earlier release.",
    )
    objections: list[Objection] | None = Field(
        default=None,
        description="Why a strict check fails: `optimality` or `payments` is not proven, the `terms` are not "
        "those that were asked for, or an equally good allocation goes against `ties` or the tie rule. "
        "Null when `terms` is.",
        examples=[[]],
    )
    better_objective: Amount | None = Field(
        default=None,
        description="The objective of a better allocation than the result's, if a simple exchange gave one.",
        examples=[None],
    )
    errors: list[str] = Field(description="Why the result is invalid.", examples=[[]])
    notes: list[str] = Field(
        description="What the check shows, and what it cannot.",
        examples=[["The prices prove that no allocation is better."]],
    )

    @property
    def has_claims(self) -> bool:
        """Whether anything rests on the solver's word."""
        return "claimed" in (self.optimality, self.payments)

    @property
    def passes_strict(self) -> bool:
        """Whether the allocation and the payments, or infeasibility, are proven on the terms asked for."""
        return self.valid and self.objections == []

    def __bool__(self) -> bool:
        return self.valid
