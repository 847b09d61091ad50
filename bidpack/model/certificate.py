"""The certificate in a result."""

from typing import Literal

from pydantic import BaseModel, Field
from pydantic_core import to_json

from bidpack.model.money import Amount

Proof = Literal["prices", "search", "none"]
PROGRAM_VERSION = 2


def row_name(parts: tuple[str | int | None, ...]) -> str:
    """Such as `item:["north"]`: a row's kind, and what tells it from others, less any nulls at the end."""
    kind, *rest = parts
    while rest and rest[-1] is None:
        rest.pop()
    return f"{kind}:{to_json(rest).decode()}"


class Block(BaseModel):
    """One block of the partition: a winning bid's items, or one unsold item."""

    items: list[str] = Field(description="The items in the block.", examples=[["south", "east"]])
    bid: str | None = Field(description="The winning bid, or null for an unsold item.", examples=["2"])
    weight: Amount = Field(description="The bid's price, or the item's reserve.", examples=["135"])


class Violation(BaseModel):
    """A block that fails the paper's condition for a local maximizer."""

    bid: str = Field(description="The block's winning bid.", examples=["a1"])
    items: list[str] = Field(description="The elements at which it fails.", examples=[["south"]])


class LocalMaximizer(BaseModel):
    """Whether no single element would gain by leaving its block. An optimum need not be one."""

    holds: bool = Field(
        description="Whether the condition was shown to hold in every block.", examples=[True]
    )
    violations: list[Violation] = Field(description="The blocks where it does not.", examples=[[]])
    skipped: list[str] = Field(
        default=[],
        exclude_if=lambda bids: not bids,
        description="Winning bids whose blocks have too many bids inside them to be tested.",
        examples=[["a1"]],
    )


class Certificate(BaseModel):
    """Lets anyone with the auction check the result without trusting the solver."""

    version: int = Field(description="Format version of the certificate.", examples=[1])
    auction_sha256: str = Field(description="SHA-256 of the auction's canonical form.", examples=["9f" * 32])
    partition: list[Block] = Field(description="Version 1: blocks that cover every item exactly once.")
    local_maximizer: LocalMaximizer | None = Field(
        description="Version 1: the paper's condition on this partition."
    )
    prices: dict[str, Amount] = Field(
        description="Version 1: a price of at least 0 for each item and each XOR element. "
        "Version 2: the price of each row of the integer program, where it is not 0.",
        examples=[{"north": "0", "south": "65", "east": "70", 'xor:["Acme","either"]': "0"}],
    )
    program: int = Field(
        default=1,
        exclude_if=lambda version: version == 1,
        description="Version 2: the version of the integer program whose rows `prices` names.",
        examples=[2],
    )
    ceiling: Amount | None = Field(
        default=None,
        exclude_if=lambda ceiling: ceiling is None,
        description="In a purchase: the program has no bid that would by itself cost more than this, "
        "and so `price_bound` is no higher.",
        examples=["4000000"],
    )
    price_bound: Amount = Field(
        description="The bound on every objective that follows from the prices.",
        examples=["135"],
    )
    search_bound: Amount | None = Field(
        description="A bound tighter than `price_bound` that a search established.",
        examples=[None],
    )
    proof_text: str | None = Field(
        default=None,
        exclude_if=lambda text: text is None,
        description="A proof that `verify` checks, if it is small.",
        examples=['["bidpack-proof",1,"9f9f"]\n["end"]\n'],
    )
    proof: Proof = Field(
        description="What shows optimality or infeasibility, if anything.", examples=["prices"]
    )
