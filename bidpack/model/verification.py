"""What the verifier says of a result."""

from pydantic import BaseModel, Field


class Verification(BaseModel):
    """The outcome of checking a result. True in a condition if the result is valid."""

    valid: bool = Field(description="Whether every check passed.", examples=[True])
    errors: list[str] = Field(description="Why the result is invalid.", examples=[[]])
    notes: list[str] = Field(
        description="What the check shows, and what it cannot.",
        examples=[["The prices prove that no allocation is better."]],
    )

    def __bool__(self) -> bool:
        return self.valid
