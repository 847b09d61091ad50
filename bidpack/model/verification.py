"""What the verifier says of a result."""

from typing import Literal

from pydantic import BaseModel, Field

Assurance = Literal["proven", "claimed", "not_claimed"]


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
    errors: list[str] = Field(description="Why the result is invalid.", examples=[[]])
    notes: list[str] = Field(
        description="What the check shows, and what it cannot.",
        examples=[["The prices prove that no allocation is better."]],
    )

    @property
    def has_claims(self) -> bool:
        """Whether anything rests on the solver's word."""
        return "claimed" in (self.optimality, self.payments)

    def __bool__(self) -> bool:
        return self.valid
