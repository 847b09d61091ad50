"""The account of how a file was read."""

from typing import Literal

from pydantic import BaseModel, Field

from bidpack.model.bid import Direction

Layout = Literal["list", "long", "matrix"]
Grid = Literal["bid_tab", "price_grid"]


def _is_empty(value: object) -> bool:
    return not value


class SkippedRow(BaseModel):
    """A row that has content but is no bid."""

    location: str = Field(description="The row.", examples=["line 1"])
    reason: str = Field(description="Why it is no bid.", examples=["above the header"])


class Reading(BaseModel):
    """How the input was understood, so that a misreading can be seen. What does not apply is left out."""

    format: str = Field(description="The format that was recognised or asked for.", examples=["csv"])
    bids: int = Field(description="Bids read.", examples=[4])
    items: int = Field(description="Items for sale.", examples=[3])
    bidders: int = Field(description="Distinct bidders.", examples=[4])
    direction: Direction | None = Field(
        default=None,
        exclude_if=_is_empty,
        description="`buy` if it was read as a purchase.",
        examples=["buy"],
    )
    files: list[str] = Field(
        default_factory=list,
        exclude_if=_is_empty,
        description=(
            "The files, if there were several. Format, layout and columns are those of the first with bids."
        ),
        examples=[["Alder Works.csv", "Birch Bros.csv"]],
    )
    compression: str | None = Field(
        default=None, exclude_if=_is_empty, description="How the file was packed.", examples=["gzip"]
    )
    encoding: str | None = Field(
        default=None, exclude_if=_is_empty, description="The text encoding.", examples=["utf-8"]
    )
    sheet: str | None = Field(
        default=None, exclude_if=_is_empty, description="The sheet that holds the bids.", examples=["Bids"]
    )
    layout: Layout | None = Field(
        default=None,
        exclude_if=_is_empty,
        description="`list`: a bid a row. `long`: an item a row, under a bid id. `matrix`: a column an item.",
        examples=["list"],
    )
    grid: Grid | None = Field(
        default=None,
        exclude_if=_is_empty,
        description="For a matrix of prices. `bid_tab`: a column a bidder. `price_grid`: a column a bundle.",
        examples=["bid_tab"],
    )
    is_bid_sheet: bool = Field(
        default=False,
        exclude_if=_is_empty,
        description="Whether it is bidpack's own bid sheet.",
        examples=[True],
    )
    price_is: Literal["total", "per_unit"] | None = Field(
        default=None,
        exclude_if=_is_empty,
        description="Where there are quantities, whether a price is for the whole bid or for each unit.",
        examples=["per_unit"],
    )
    delimiter: str | None = Field(
        default=None, exclude_if=_is_empty, description="The character between cells.", examples=[";"]
    )
    item_separator: str | None = Field(
        default=None, exclude_if=_is_empty, description="What stands between items in a cell.", examples=[","]
    )
    decimal_mark: str | None = Field(
        default=None, exclude_if=_is_empty, description="The decimal mark in prices.", examples=[","]
    )
    currency: str | None = Field(
        default=None, exclude_if=_is_empty, description="The currency that prices name.", examples=["EUR"]
    )
    columns: dict[str, str] = Field(
        default_factory=dict,
        exclude_if=_is_empty,
        description="The header of the column used for each part of a bid.",
        examples=[{"bidder": "Bidder", "items": "Lots", "price": "Amount (EUR)"}],
    )
    ignored_columns: list[str] = Field(
        default_factory=list, exclude_if=_is_empty, description="Columns not used.", examples=[["Notes"]]
    )
    shown_columns: list[str] = Field(
        default_factory=list,
        exclude_if=_is_empty,
        description="Further columns of a sheet of lots that became the lots' `details`, which bidders see.",
        examples=[["Equipment"]],
    )
    skipped_row_count: int = Field(
        default=0, exclude_if=_is_empty, description="Rows with content that are no bids.", examples=[1]
    )
    skipped_rows: list[SkippedRow] = Field(
        default_factory=list, exclude_if=_is_empty, description="The first 100 of those rows."
    )
    notes: list[str] = Field(
        default_factory=list,
        exclude_if=_is_empty,
        description="Anything else that was decided in reading.",
        examples=[["Reserves for 2 items were read from sheet 'Reserves'."]],
    )
