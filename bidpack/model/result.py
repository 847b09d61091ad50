"""The answer to an auction."""

from typing import Any, Literal

from pydantic import BaseModel, Field

from bidpack.model.certificate import Certificate
from bidpack.model.file_reading import Reading
from bidpack.model.money import Amount
from bidpack.model.notice import Notice
from bidpack.model.options import Options
from bidpack.model.payments import Payments

StopReason = Literal["proven", "gap", "time_limit", "max_iterations", "cancelled", "finished"]


def _is_none(value: object) -> bool:
    return value is None


class Winner(BaseModel):
    """A winning bid."""

    bid: str = Field(description="The bid's id.", examples=["a1"])
    bidder: str = Field(description="Who made it.", examples=["Acme"])
    items: list[str] = Field(description="The items it wins.", examples=[["north", "south"]])
    price: Amount = Field(description="The price bid.", examples=["120.5"])


class Stats(Options):
    """How the solve went, and the options in force."""

    seconds: float = Field(description="Wall time from the parsed auction to the result.", examples=[0.004])
    stop_reason: StopReason = Field(
        description="Why the search ended. `finished`: a heuristic ran to its end without a proof.",
        examples=["proven"],
    )
    loop1_objective: Amount | None = Field(
        default=None,
        exclude_if=_is_none,
        description="For `local_search` and `ls_with_cost`: the objective after Loop 1.",
        examples=["205"],
    )
    loop2_moves: int | None = Field(
        default=None,
        exclude_if=_is_none,
        description="For `local_search` and `ls_with_cost`: the blocks that Loop 2 split.",
        examples=[0],
    )


class Progress(BaseModel):
    """The best that a running solve has so far."""

    phase: Literal["allocation", "payments"] = Field(
        description="What is being computed.", examples=["allocation"]
    )
    seconds: float = Field(description="Wall time since the solve began.", examples=[0.42])
    objective: Amount = Field(description="The best objective found.", examples=["205"])
    upper_bound: Amount = Field(description="No allocation's objective exceeds this.", examples=["210.5"])
    gap: float = Field(description="(`upper_bound` - `objective`) / `upper_bound`.", examples=[0.026])
    done: int | None = Field(default=None, description="Payment sub-solves finished.", examples=[3])
    total: int | None = Field(default=None, description="Payment sub-solves known so far.", examples=[8])


class Result(BaseModel):
    """Who wins, what they pay, and the evidence."""

    version: int = Field(default=1, description="Format version of the result.", examples=[1])
    status: Literal["optimal", "feasible"] = Field(
        description="`optimal` only when proven.", examples=["optimal"]
    )
    revenue: Amount = Field(description="The sum of the winning prices.", examples=["205"])
    objective: Amount = Field(description="Revenue plus the reserves of unsold items.", examples=["205"])
    upper_bound: Amount = Field(description="No allocation's objective exceeds this.", examples=["205"])
    gap: float = Field(
        description="(`upper_bound` - `objective`) / `upper_bound`; 0 when optimal.", examples=[0]
    )
    winners: list[Winner] = Field(description="The winning bids, in the order they were made.")
    unsold: list[str] = Field(description="Items that no winning bid takes.", examples=[["north"]])
    payments: Payments = Field(description="What each winning bidder pays.")
    item_shares: dict[str, Amount] | None = Field(
        default=None,
        exclude_if=_is_none,
        description="If asked for: each sold item's Shapley share of its winning price.",
        examples=[{"south": "87.5", "east": "47.5"}],
    )
    warnings: list[Notice] = Field(description="What the auctioneer should know.")
    reading: Reading | None = Field(default=None, exclude_if=_is_none, description="How the input was read.")
    stats: Stats = Field(description="Time taken, why the search ended, and the options in force.")
    certificate: Certificate = Field(description="What a bidder needs to check this result.")

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, with every amount a string."""
        return self.model_dump(mode="json")

    def to_json(self, indent: int | None = None) -> str:
        return self.model_dump_json(indent=indent)
