"""The answer to an auction."""

from decimal import Decimal
from typing import Any, Literal, Self

from pydantic import BaseModel, Field, PrivateAttr, model_validator

from bidpack.model.bid import Direction
from bidpack.model.certificate import Certificate
from bidpack.model.file_reading import Reading
from bidpack.model.money import Amount
from bidpack.model.notice import Notice
from bidpack.model.options import Options
from bidpack.model.payments import Payments
from bidpack.model.quantity import Units
from bidpack.model.rule import Measure

MAX_SMALL_PROOF = 2**18

ResultStatus = Literal["optimal", "feasible", "infeasible", "unknown"]
StopReason = Literal["proven", "gap", "time_limit", "max_iterations", "cancelled", "finished"]


def _is_none(value: object) -> bool:
    return value is None


def _is_empty(value: object) -> bool:
    return not value


class Winner(BaseModel):
    """A winning bid."""

    bid: str = Field(description="The bid's id.", examples=["a1"])
    bidder: str = Field(description="Who made it.", examples=["Acme"])
    items: list[str] = Field(description="The items it wins.", examples=[["north", "south"]])
    price: Amount = Field(description="The price bid, for each time that it is won.", examples=["120.5"])
    quantity: Units = Field(default=1, description="How many times it is won.", examples=[1])
    units: dict[str, Units] = Field(
        default_factory=dict,
        description="The units of each item that it wins in all.",
        examples=[{"north": 1, "south": 1}],
    )
    total: Amount = Field(default=Decimal(0), description="`price` times `quantity`.", examples=["120.5"])
    fixed_charge: Amount = Field(
        default=Decimal(0), exclude_if=_is_empty, description="Paid once, beside `total`.", examples=["400"]
    )

    @model_validator(mode="before")
    @classmethod
    def _complete(cls, entry: Any) -> Any:
        """The first release wrote neither `units` nor `total`."""
        if isinstance(entry, dict) and "total" not in entry and isinstance(items := entry.get("items"), list):
            return {"units": dict.fromkeys(map(str, items), 1), "total": entry.get("price"), **entry}
        return entry


class RuleOutcome(BaseModel):
    """How the allocation stands to one rule."""

    name: str = Field(description="The rule's name.", examples=["no one over 70%"])
    limit: Measure = Field(description="What the rule counts.", examples=["units"])
    of: str | None = Field(
        default=None,
        exclude_if=_is_none,
        description="The criterion, if it counts one.",
        examples=["lead days"],
    )
    min: str | None = Field(description="The least that it allows, as the auction gives it.", examples=[None])
    max: str | None = Field(description="The most that it allows.", examples=["70%"])
    value: Amount = Field(
        description="What the award reaches; under `per`, where that is nearest to the limit.",
        examples=["112"],
    )
    bidder: str | None = Field(
        description="Under `per`, the bidder that `value` is for.", examples=["Northline"]
    )
    item: str | None = Field(description="Under `per`, the item that `value` is for.", examples=[None])
    binding: bool = Field(
        description="Whether `value` is at the limit, or `cost` is above 0.", examples=[True]
    )
    cost: Amount | None = Field(
        default=None,
        description="With `rule_costs`: how much better the objective is without this rule.",
        examples=["1520"],
    )
    cost_exact: bool | None = Field(
        default=None,
        description="False if `cost` rests on a search that ended without a proof.",
        examples=[True],
    )


class CriterionOutcome(BaseModel):
    """What the allocation comes to by one criterion."""

    name: str = Field(description="The criterion.", examples=["lead days"])
    weight: Amount = Field(description="What a value of 1 counts for each unit.", examples=["0.4"])
    total: Amount = Field(description="The sum of its values over the units won.", examples=["930.5"])
    average: Amount | None = Field(
        description="For a unit, to six decimals. Null if nothing is awarded.", examples=["7.721992"]
    )
    penalty: Amount = Field(
        description="`weight` times `total`. It counts against the auctioneer, and is not paid.",
        examples=["372.2"],
    )


class Conflict(BaseModel):
    """Demands that cannot all hold, and could without any one of them."""

    rules: list[str] = Field(description="Rules, by name.", examples=[["no one over 70%"]])
    items: list[str] = Field(description="Items that must be bought in full.", examples=[["York-Hull"]])
    message: str = Field(
        description="The cause, and what would cure it.",
        examples=["Only 'Northline' bids on 'York-Hull', and the rule 'no one over 70%' caps it."],
    )
    minimal: bool = Field(
        default=True, description="False if time ran out before each was shown to be needed.", examples=[True]
    )


class Ties(BaseModel):
    """Whether other allocations are as good, and whether the tie rule chose among them."""

    unique: bool | None = Field(
        description="False if another is as good; null if that is not known.", examples=[True]
    )
    settled: bool = Field(description="Whether the tie rule was carried through.", examples=[True])
    seconds: float = Field(
        default=0.0, description="The part of `stats.seconds` that this took.", examples=[0.001]
    )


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
    objective: Amount | None = Field(
        description="The best objective found; null while there is no allocation.", examples=["205"]
    )
    upper_bound: Amount | None = Field(description="Selling: no objective is higher.", examples=["210.5"])
    lower_bound: Amount | None = Field(
        default=None, description="Buying: no objective is lower.", examples=[None]
    )
    gap: float | None = Field(description="As in a result.", examples=[0.026])
    done: int | None = Field(default=None, description="Payment sub-solves finished.", examples=[3])
    total: int | None = Field(default=None, description="Payment sub-solves known so far.", examples=[8])

    @property
    def bound(self) -> Decimal | None:
        return self.lower_bound if self.upper_bound is None else self.upper_bound


class Result(BaseModel):
    """Who wins, what they pay, and the evidence."""

    version: int = Field(default=1, description="Format version of the result.", examples=[1])
    direction: Direction = Field(
        default="sell",
        description="`sell`: the highest objective wins. `buy`: the lowest.",
        examples=["sell"],
    )
    currency: str | None = Field(
        default=None, exclude_if=_is_none, description="Its ISO 4217 code, if it is known.", examples=["EUR"]
    )
    status: ResultStatus = Field(
        description="`optimal` and `infeasible` only when proven. `unknown`: no allocation in the time.",
        examples=["optimal"],
    )
    revenue: Amount | None = Field(description="Selling: what the winners bid in all.", examples=["205"])
    cost: Amount | None = Field(
        default=None,
        description="Buying: what the winners bid in all, after discounts and with charges.",
        examples=[None],
    )
    objective: Amount | None = Field(
        description="What allocations are ranked by: that total, with reserves of units not awarded, fixed "
        "costs, adjustments and criteria. Null without an allocation.",
        examples=["205"],
    )
    upper_bound: Amount | None = Field(description="Selling: no objective is higher.", examples=["205"])
    lower_bound: Amount | None = Field(
        default=None, description="Buying: no objective is lower.", examples=[None]
    )
    gap: float | None = Field(
        description="From `objective` to the bound, as a share of the larger; 0 when optimal.", examples=[0]
    )
    savings: Amount | None = Field(
        default=None,
        description="How much better than their baselines the awarded units come out, if any has one.",
        examples=[None],
    )
    winners: list[Winner] = Field(description="The winning bids, in the order they were made.")
    unsold: list[str] = Field(description="Items that no winning bid takes.", examples=[["north"]])
    unawarded: dict[str, Units] = Field(
        default_factory=dict,
        description="The units left over, of each item that has any.",
        examples=[{"north": 1}],
    )
    rules: list[RuleOutcome] = Field(
        default_factory=list, description="How the allocation stands to each rule."
    )
    criteria: list[CriterionOutcome] = Field(
        default_factory=list, exclude_if=_is_empty, description="What it comes to by each criterion."
    )
    conflict: Conflict | None = Field(default=None, description="When infeasible: why.")
    ties: Ties = Field(
        default_factory=lambda: Ties(unique=None, settled=False),
        description="How equally good allocations were treated.",
    )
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
    certificate: Certificate = Field(
        description="What anyone who has all the bids needs to check this result."
    )

    _long_proof: bytes | None = PrivateAttr(default=None)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        """The first release wrote no `unawarded`."""
        if "unawarded" not in self.model_fields_set:
            self.unawarded = dict.fromkeys(self.unsold, 1)
        return self

    @property
    def proof(self) -> bytes | None:
        """The certificate's proof, or one from `prove` that is too long for it and so is not in the JSON."""
        text = self.certificate.proof_text
        return self._long_proof or (None if text is None else text.encode(errors="replace"))

    def attach_proof(self, proof: bytes) -> None:
        if len(proof) <= MAX_SMALL_PROOF and not proof.startswith(b"\x1f"):
            self.certificate.proof_text = proof.decode()
        else:
            self._long_proof = proof

    @property
    def has_allocation(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def is_proven_by_prices(self) -> bool:
        return self.certificate.proof == "prices" and self.bound == self.objective

    @property
    def bound(self) -> Decimal | None:
        return self.upper_bound if self.direction == "sell" else self.lower_bound

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, with every amount a string."""
        return self.model_dump(mode="json")

    def to_json(self, indent: int | None = None) -> str:
        return self.model_dump_json(indent=indent)
