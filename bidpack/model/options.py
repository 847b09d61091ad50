"""What a caller can ask of a solve."""

from collections.abc import Mapping
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from bidpack.model.errors import InputError, Problem, quoted, suggestion
from bidpack.model.limits import DEFAULT_LIMITS
from bidpack.model.money import format_amount, parse_amount
from bidpack.model.tie_rule import TieRule

Algorithm = Literal["auto", "local_search", "ls_with_cost", "round_up"]
Selection = Literal["sum", "min"]
Start = Literal["weights", "uniform"]
PaymentRule = Literal["pay_as_bid", "vcg", "core", "uniform"]
CoreWeights = Literal["equal", "reserves"]

SEARCHED_PAYMENTS = ("vcg", "core")
"""The rules that need further solves. Under the others, the payments follow from the award."""


def _later_option(default: object, description: str, example: object, **limits: Any) -> Any:
    """Left out of JSON at its default, since the first release refuses options that it does not know."""
    return Field(
        default=default,
        description=description,
        examples=[example],
        exclude_if=lambda value: value == default,
        **limits,
    )


class Options(BaseModel):
    """How to solve an auction. Every option has a default."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    algorithm: Algorithm = Field(
        default="auto",
        description="`auto` is the full solver; the others are the paper's heuristics.",
        examples=["auto"],
    )
    selection: Selection | None = Field(
        default=None,
        description="How the paper's methods rank a set from its derivatives. "
        "Default: `sum` for `local_search`, `min` for `ls_with_cost`.",
        examples=["sum"],
    )
    start: Start = Field(
        default="weights",
        description="The fuzzy cover that the paper's methods start from.",
        examples=["weights"],
    )
    time_limit: float = Field(
        default=10.0,
        gt=0,
        le=1e7,
        description="Seconds of wall time for the whole solve, payments included.",
        examples=[10],
    )
    max_iterations: int | None = Field(
        default=None,
        ge=0,
        lt=2**53,
        description="Stop `auto` after this many search moves. With one thread, the result is repeatable.",
        examples=[100000],
    )
    gap: float = Field(
        default=0.0,
        ge=0,
        le=1,
        description="Stop `auto` once the result's `gap` is at most this.",
        examples=[0.01],
    )
    seed: int = Field(default=0, ge=0, lt=2**63, description="Seed of the random search.", examples=[0])
    threads: int | None = Field(
        default=None,
        ge=1,
        le=256,
        description="Threads to solve on. Default: one a core, at most 8.",
        examples=[2],
    )
    payments: PaymentRule = Field(
        default="pay_as_bid", description="The rule for what winners pay.", examples=["vcg"]
    )
    item_shares: bool = Field(
        default=False,
        description="Split each winning price among its items by Shapley value.",
        examples=[False],
    )
    rule_costs: bool = _later_option(
        False, "Solve again without each rule, to say how much better the objective would be.", True
    )

    tie_break: str | None = _later_option(
        None,
        "Among equally good allocations, with commas between: any of `most_units`, `fewest_winners` and "
        "`most_winners`, then `earliest` (the default) or `lottery`.",
        "fewest_winners,lottery",
    )
    payment_increment: str | None = _later_option(
        None,
        "Round payments to a multiple of this, in the auctioneer's favour but never past the bid.",
        "0.01",
    )
    core_weights: CoreWeights = _later_option(
        "equal",
        "`reserves` divides each squared distance from VCG by the reserves of that winner's units.",
        "reserves",
    )
    prove: bool = _later_option(
        False,
        "Spend the time limit on a proof that can be checked, for the allocation and the payments.",
        True,
    )

    @field_validator("tie_break")
    @classmethod
    def _check_tie_break(cls, text: str | None) -> str | None:
        return None if text is None else str(TieRule.parse(text))

    @field_validator("payment_increment", mode="before")
    @classmethod
    def _check_increment(cls, value: object) -> str | None:
        amount = None if value is None else parse_amount(value, DEFAULT_LIMITS.max_price_digits)
        if amount == 0:
            raise ValueError("must be above 0")
        return None if amount is None else format_amount(amount)

    @field_validator("time_limit", "max_iterations", "gap", "seed", "threads", mode="before")
    @classmethod
    def _refuse_booleans(cls, value: object) -> object:
        if isinstance(value, bool):
            raise ValueError("must be a number")
        return value

    def given(self) -> dict[str, Any]:
        """The options that were set, without the defaults."""
        return {name: value for name, value in self if name in self.model_fields_set}


def parse_options(values: Mapping[str, Any], location_prefix: str = "") -> Options:
    """Options from plain values. Raises InputError; a location is the prefix and the option's name."""
    known = {name: value for name, value in values.items() if name in Options.model_fields}
    problems = [
        Problem(
            location_prefix + quoted(name)[1:-1],
            f"unknown option {quoted(name)}{suggestion(str(name), Options.model_fields)}",
        )
        for name in values
        if name not in known
    ]
    try:
        options = Options.model_validate(known)
    except ValidationError as error:
        problems += [
            Problem(f"{location_prefix}{fault['loc'][0]}", fault["msg"].removeprefix("Value error, "))
            for fault in error.errors()
        ]
    if problems:
        raise InputError(problems)
    return options
