"""What a caller can say about how a file is to be read."""

import codecs
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, Literal, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from bidpack.formats.table.currency import is_currency
from bidpack.model.bid import Cover, Direction, Language
from bidpack.model.errors import Choice, InputError, Problem, quoted, suggestion
from bidpack.model.file_reading import Grid, Layout

Format = Literal[
    "json",
    "csv",
    "tsv",
    "xlsx",
    "xls",
    "xlsb",
    "ods",
    "cats",
    "laugoh",
    "orlib",
    "orlib-rows",
    "orlib-columns",
    "orlib-knapsack",
]
PriceBasis = Literal["total", "per_unit"]
Award = Literal["whole", "by_line", "by_section"]

SECOND_FILES = {
    "reserves": "A spreadsheet of items and their reserves.",
    "items": "A spreadsheet or JSON list of all the lots, with quantities, reserves, baselines and tags.",
    "rules": "A spreadsheet or JSON list of rules, or a spreadsheet of bidders' terms.",
}
"""The files that may come with the bids. Each is a keyword, a flag and a field of a form."""

_FORMAT_ALIASES = {"orlibrary": "orlib", "excel": "xlsx"} | {
    name.replace("-", ""): name for name in get_args(Format)
}
_CHARACTER_NAMES = {
    "comma": ",",
    "point": ".",
    "dot": ".",
    "semicolon": ";",
    "tab": "\t",
    "\\t": "\t",
    "\\n": "\n",
    "pipe": "|",
    "space": " ",
}
_NAMED_NUMBER = re.compile(r"([^=]+)=\s*([-+]?[0-9]{1,12}(?:\.[0-9]{1,12})?)\s*")
# Options with entries between commas. An answer adds to them.
_LISTS = ("column_roles", "row_roles", "ignore_columns", "ignore_sheets", "ignore_bidders")
# Python's registry also has transforms, some of them slow, that no file is saved in.
_NOT_FILE_ENCODINGS = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined", "utf-7"}


def _text_option(description: str, example: str, max_length: int = 1000) -> Any:
    return Field(
        default=None, min_length=1, max_length=max_length, description=description, examples=[example]
    )


class ReadOptions(BaseModel):
    """How to read a file. Each is worked out from the content when it is not given."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    format: Format | None = Field(default=None, description="The file's format.", examples=["csv"])
    language: Language | None = Field(
        default=None,
        description="`or`: a bidder may win several bids. `xor`: at most one. Overrides the file's.",
        examples=["xor"],
    )
    direction: Direction | None = Field(
        default=None,
        description="`sell`: the highest total wins. `buy`: the lowest. Overrides the file's.",
        examples=["buy"],
    )
    cover: Cover | None = Field(
        default=None,
        description="Buying, `at_least` may award more units than are needed. Overrides the file's.",
        examples=["at_least"],
    )
    name: str | None = _text_option("A label for the auction. Overrides the file's.", "Harbour berths")
    encoding: str | None = _text_option("The text encoding.", "windows-1250")
    layout: Literal[Layout, Grid] | None = Field(
        default=None,
        description="`list`: a bid a row. `long`: an item a row, under a bid id. `matrix`: a column an item. "
        "`bid_tab`: a row an item, a column a bidder. `price_grid`: a row a bidder, a column a bundle.",
        examples=["list"],
    )
    delimiter: str | None = Field(
        default=None,
        pattern=r'^[^"\r\n\x00]$',
        description="The character between cells, or `tab`.",
        examples=[";"],
    )
    item_separator: str | None = _text_option("What stands between items in a cell, `space` or `none`.", "+")
    shorthand: bool | None = Field(
        default=None,
        description="Whether names such as `1-6`, `PQ` and `All` stand for several items.",
        examples=[True],
    )
    price_is: PriceBasis | None = Field(
        default=None,
        description="Whether a spreadsheet's price is for the whole bid or for each unit.",
        examples=["per_unit"],
    )
    bid_units: Literal["one", "all"] | None = Field(
        default=None,
        description="How much of a lot of several units a total price is for, where the bid does not say.",
        examples=["one"],
    )
    award: Award | None = Field(
        default=None,
        description="`whole`: one contract, so each bidder's lines are one bid. `by_line`: each on its own. "
        "`by_section`: each section is a contract.",
        examples=["whole"],
    )
    zero_prices: Literal["ignore", "accept"] | None = Field(
        default=None,
        description="`ignore`: a price of 0 is no bid. `accept`: it can win. Overrides the file's.",
        examples=["accept"],
    )
    blank_prices: Literal["no_bid", "included"] | None = Field(
        default=None,
        description="Whether a line that a bidder for a whole contract left blank is included in its others.",
        examples=["no_bid"],
    )
    bands: Literal["all_units", "incremental"] | None = Field(
        default=None,
        description="Whether a rate for a band of quantities is for all the units, or for those in the band.",
        examples=["incremental"],
    )
    repeated_lots: Literal["separate", "same"] | None = Field(
        default=None,
        description="Whether lines that repeat a lot's name are lots of their own, or more bids on that lot.",
        examples=["separate"],
    )
    exchange_rates: str | None = _text_option(
        "What one unit of each foreign currency is worth. Amounts are converted.", "USD=0.92,GBP=1.17"
    )
    criteria: str | None = _text_option(
        "Headers of the columns that hold criteria, each with its weight.", "Lead days=0.4,Quality=-1.5"
    )
    decimal_mark: Literal[".", ","] | None = Field(
        default=None, description="The decimal mark in a spreadsheet's prices.", examples=[","]
    )
    ignore_currency: bool = Field(
        default=False,
        description="Take prices at face value although they name different currencies.",
        examples=[False],
    )
    keep_struck: bool = Field(
        default=False,
        description="Read a workbook's cells that are struck through like any other.",
        examples=[False],
    )
    sheet: str | None = _text_option("The workbook's sheet that holds the bids, or `all`.", "Bids")
    reserves_sheet: str | None = _text_option("The sheet that holds the reserves, or `none`.", "Reserves")
    ignore_sheets: str | None = _text_option("Sheets to leave out, with commas between.", "Draft")
    price_column: str | None = _text_option(
        "Header of the column of prices, or several to sum.", "Final offer"
    )
    items_column: str | None = _text_option("Header of the column of items, or several to join.", "Berths")
    bidder_column: str | None = _text_option("Header of the column of bidders.", "Shipping line")
    id_column: str | None = _text_option("Header of the column of bid ids.", "Envelope")
    xor_column: str | None = _text_option("Header of the column of XOR groups.", "Either of")
    quantity_column: str | None = _text_option("Header of the column of quantities.", "Annual loads")
    capacity_column: str | None = _text_option(
        "Header of the column of the most units a rate holds for.", "Trucks"
    )
    ignore_columns: str | None = _text_option("Headers of columns to leave out, with commas between.", "Qty")
    ignore_bidders: str | None = _text_option(
        "A spreadsheet's bidders to leave out, with commas between, or `none`.", "Alder Works"
    )
    column_roles: str | None = _text_option(
        "Roles for a spreadsheet's columns, by header, letter or `@` and number.", "Carriage=charge", 20_000
    )
    row_roles: str | None = _text_option(
        "Roles for a spreadsheet's rows, by number or by the text of a cell.", "12=ignore", 20_000
    )
    show_columns: str | None = _text_option(
        "Further columns of a sheet of lots that bidders see, with commas between, or `none`.", "Equipment"
    )
    header: bool | None = Field(
        default=None,
        description="Whether a spreadsheet or a Lau-Goh file has a header.",
        examples=[True],
    )
    problem: int | None = Field(
        default=None, ge=1, description="Which of the problems in an OR-Library file, from 1.", examples=[1]
    )

    @field_validator("format", mode="before")
    @classmethod
    def _accept_spellings(cls, value: object) -> object:
        if not isinstance(value, str):
            return value
        name = value.lower().replace("-", "").replace("_", "")
        return None if name == "auto" else _FORMAT_ALIASES.get(name, name)

    @field_validator("delimiter", "item_separator", "decimal_mark", mode="before")
    @classmethod
    def _accept_character_names(cls, value: object) -> object:
        return _CHARACTER_NAMES.get(value, value) if isinstance(value, str) else value

    @field_validator("encoding")
    @classmethod
    def _check_encoding(cls, name: str | None) -> str | None:
        if name is not None and not _is_file_encoding(name):
            raise ValueError(f"{quoted(name)} is not a known text encoding")
        return name

    @field_validator("exchange_rates")
    @classmethod
    def _check_rates(cls, text: str | None) -> str | None:
        for name, rate in named_numbers(text).items():
            if not is_currency(name) or rate <= 0:
                raise ValueError(f"{quoted(f'{name}={rate}')} is not a currency and its rate, as USD=0.92 is")
        return text

    @field_validator("criteria")
    @classmethod
    def _check_weights(cls, text: str | None) -> str | None:
        named_numbers(text)
        return text

    @property
    def joins_lines(self) -> bool:
        return self.award in ("whole", "by_section")

    def completed(self, choice: Choice) -> Choice:
        """A choice that keeps the entries that these options already have."""
        kept = {
            name: f"{given},{choice.options[name]}"
            for name in _LISTS
            if name in choice.options and (given := getattr(self, name))
        }
        return Choice(choice.label, choice.options | kept)


def named_numbers(text: str | None) -> dict[str, Decimal]:
    """The entries of an option such as `USD=0.92,GBP=1.17`."""
    numbers = {}
    for entry in filter(str.strip, (text or "").split(",")):
        if not (match := _NAMED_NUMBER.fullmatch(entry)):
            raise ValueError(
                f"{quoted(entry)} is not a name, '=' and a number with a decimal point; put commas only "
                "between entries"
            )
        numbers[match[1].strip()] = Decimal(match[2])
    return numbers


def _is_file_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return codecs.lookup(name).name not in _NOT_FILE_ENCODINGS


def parse_read_options(values: Mapping[str, Any]) -> ReadOptions:
    """Read options from plain values, where None means not given. Raises InputError."""
    try:
        return ReadOptions.model_validate({name: v for name, v in values.items() if v is not None})
    except ValidationError as error:
        raise InputError(_problem(str(fault["loc"][0]), fault["msg"]) for fault in error.errors()) from None


def _problem(name: str, message: str) -> Problem:
    if name not in ReadOptions.model_fields:
        message = f"unknown read option {quoted(name)}{suggestion(name, ReadOptions.model_fields)}"
    return Problem(name, message.removeprefix("Value error, "))
