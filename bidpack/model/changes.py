"""What a scenario changes in an auction."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema

from bidpack.model import json_schema
from bidpack.model.builder import AuctionBuilder
from bidpack.model.criterion import read_values, values_to_dict
from bidpack.model.errors import InputError, Problem, quoted, suggestion
from bidpack.model.fields import FieldChecker, pointer_token
from bidpack.model.json_form import builder_from_document
from bidpack.model.json_schema import shown_as
from bidpack.model.limits import DEFAULT_LIMITS, Limits
from bidpack.model.money import Amount
from bidpack.model.options import Options

_Name = Annotated[str, shown_as(json_schema.Id)]
_JOB_ID = ["0f8fad5bd9cb469fa16570867728950e"]


class Changes(BaseModel):
    """The keywords of `bidpack.scenario`, which are also the body of a request for one."""

    model_config = ConfigDict(
        extra="forbid", json_schema_extra={"examples": [{"options": {"payments": "vcg"}}]}
    )

    name: str | None = Field(default=None, description="The job's name.", examples=["Two carriers"])
    rules: list[Annotated[dict[str, Any], shown_as(json_schema.Rule)]] | None = Field(
        default=None,
        description="In place of all the auction's rules; `[]` for none.",
        examples=[[{"limit": "winners", "max": 2}]],
    )
    criteria: list[Annotated[dict[str, Any], shown_as(json_schema.Criterion)]] | None = Field(
        default=None,
        description="In place of the auction's criteria. One that is left out stays, at the weight 0.",
        examples=[[{"name": "lead days", "weight": "0.40"}]],
    )
    bidder_values: dict[str, Annotated[dict[str, Any], shown_as(json_schema.Values)]] = Field(
        default={},
        description="For these bidders, defaults for the criteria: scores that are given after the bidding.",
        examples=[{"Acme": {"quality": 4}}],
    )
    options: Options | None = Field(
        default=None, description="These override the auction's, and those in the query override these."
    )
    exclude_bidders: list[_Name] = Field(
        default=[], description="Leave out every bid of these bidders.", examples=[["Acme"]]
    )
    exclude_bids: list[_Name] = Field(default=[], description="Leave out these bids.", examples=[["a1"]])
    require_bids: list[_Name] = Field(
        default=[], description="Each of these bids must win. Each becomes a rule.", examples=[["c1"]]
    )
    reprice_bids: dict[str, Annotated[Decimal, shown_as(json_schema.Price)]] = Field(
        default={},
        description="Give these bids other prices. Such a job cannot be published as an award.",
        examples=[{"c1": "95"}],
    )

    @property
    def is_what_if(self) -> bool:
        """False if only the name or the options change."""
        of_bids = (self.exclude_bidders, self.exclude_bids, self.require_bids, self.reprice_bids)
        return self.rules is not None or self.criteria is not None or any((*of_bids, self.bidder_values))

    @classmethod
    def from_dict(cls, document: object, limits: Limits = DEFAULT_LIMITS) -> "Changes":
        """Raises InputError with every fault that shows without the auction."""
        if not isinstance(document, Mapping):
            raise InputError([Problem("", 'the body must be an object such as {"options": {...}}, or empty')])
        # These keys are those of an auction, so its reader checks them.
        shared = {key: document.get(key) for key in ("name", "options", "rules", "criteria")}
        builder = builder_from_document(shared | {"bids": []}, limits)
        for key in document:
            if key in Options.model_fields:
                builder.fault(f"/{key}", f"unknown key {quoted(key)}; it belongs in 'options'")
            elif key not in cls.model_fields:
                hint = suggestion(key, cls.model_fields)
                builder.fault(f"/{pointer_token(key)}", f"unknown key {quoted(key)}{hint}")
        changes = cls.model_construct(
            name=builder.name,
            options=builder.options,
            rules=None if shared["rules"] is None else [rule.to_dict() for rule in builder.rules],
            criteria=None if shared["criteria"] is None else [one.to_dict() for one in builder.criteria],
            bidder_values=_values(builder, document.get("bidder_values")),
            exclude_bidders=_names(builder, document, "exclude_bidders"),
            exclude_bids=_names(builder, document, "exclude_bids"),
            require_bids=_names(builder, document, "require_bids"),
            reprice_bids=_prices(builder, document.get("reprice_bids")),
        )
        builder.raise_faults()
        return changes


def _names(builder: AuctionBuilder, document: Mapping[str, Any], key: str) -> list[str]:
    names = builder.as_list(document.get(key), "", key)
    for index, name in enumerate(names):
        if type(name) not in (str, int):
            builder.fault_at("", key, "must be a string or an integer", index)
    return list(map(str, names))


def _prices(builder: AuctionBuilder, prices: object) -> dict[str, Decimal]:
    if not isinstance(prices, Mapping | None):
        builder.fault("/reprice_bids", 'must map bid ids to prices, as in {"a1": "95"}')
        return {}
    return {
        str(name): builder.amount(price, "/reprice_bids", pointer_token(name))
        for name, price in (prices or {}).items()
    }


def _values(builder: AuctionBuilder, given: object) -> dict[str, dict[str, str]]:
    if not isinstance(given, Mapping | None):
        builder.fault("/bidder_values", 'must map bidders to their values, as in {"Acme": {"quality": 4}}')
        return {}
    # Faults are located as in an auction's JSON, where the values stand under their own key.
    checker = FieldChecker(lambda place, field, _: place + field.removeprefix("values"), builder.limits)
    values = {
        str(name): read_values(
            checker, f"/bidder_values/{pointer_token(name)}", own, f"bidder {quoted(name)}"
        )
        for name, own in (given or {}).items()
    }
    checker.raise_faults()
    return {name: values_to_dict(own) for name, own in values.items()}


class Scenario(BaseModel):
    """How a job's auction differs from the one that was posted or collected, over all steps."""

    source_id: str | None = Field(
        default=None, description="The job it was made from; null for an open auction.", examples=_JOB_ID
    )
    base_id: str | None = Field(default=None, description="The first job in that chain.", examples=_JOB_ID)
    other_rules: bool = Field(default=False, description="Whether the rules were replaced.", examples=[True])
    other_criteria: bool = Field(
        default=False,
        exclude_if=lambda is_other: not is_other,
        description="Whether the criteria were replaced.",
        examples=[True],
    )
    valued_bidders: list[str] = Field(
        default=[],
        exclude_if=lambda names: not names,
        description="Bidders who were given values for the criteria.",
        examples=[["Acme"]],
    )
    exclude_bidders: list[str] = Field(default=[], description="Bidders left out.", examples=[["Acme"]])
    exclude_bids: list[str] = Field(default=[], description="Bids left out.", examples=[["a1"]])
    require_bids: list[str] = Field(default=[], description="Bids that must win.", examples=[["c1"]])
    reprice_bids: dict[str, Annotated[Amount, WithJsonSchema({"type": "string"})]] = Field(
        default={}, description="Prices that were not bid.", examples=[{"c1": "95"}]
    )

    def followed_by(self, changes: Changes) -> "Scenario":
        """Changes add up, except that new rules replace those that required bids."""
        required = self.require_bids if changes.rules is None else []
        return Scenario(
            other_rules=self.other_rules or changes.rules is not None,
            other_criteria=self.other_criteria or changes.criteria is not None,
            valued_bidders=list(dict.fromkeys([*self.valued_bidders, *changes.bidder_values])),
            exclude_bidders=list(dict.fromkeys(self.exclude_bidders + changes.exclude_bidders)),
            exclude_bids=list(dict.fromkeys(self.exclude_bids + changes.exclude_bids)),
            require_bids=list(dict.fromkeys(required + changes.require_bids)),
            reprice_bids=self.reprice_bids | changes.reprice_bids,
        )


def as_in_json(key: str, value: object) -> object:
    """In Python, any collection will do for a list, and so will one name alone."""
    if key in ("name", "options", "reprice_bids", "bidder_values") or isinstance(value, Mapping):
        return value
    if isinstance(value, str):
        return [value]
    return list(value) if isinstance(value, Iterable) else value
