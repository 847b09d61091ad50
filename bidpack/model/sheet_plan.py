"""The plan of a sheet as people see it: a sample of its cells, and the role of each row and column."""

from pydantic import BaseModel, Field


class RoleOffer(BaseModel):
    """A role that a row or a column can be given."""

    role: str = Field(description="Its name in `column_roles` or `row_roles`.", examples=["quantity"])
    label: str = Field(description="What it means, for a menu.", examples=["Quantity"])


class PlannedColumn(BaseModel):
    """A column of the sheet."""

    key: str = Field(description="What names it in the option `column_roles`.", examples=["@5"])
    letter: str = Field(description="Its letter in a spreadsheet.", examples=["E"])
    header: str = Field(description="Its header.", examples=["Unit price"])
    role: str | None = Field(
        description="Null if the reading stopped before it had one.", examples=["offers"]
    )
    owner: str | None = Field(description="The bidder or bundle whose column it is.", examples=["Alder"])


class PlannedRow(BaseModel):
    """A row of the sheet that has content."""

    key: str = Field(description="What names it in the option `row_roles`.", examples=["7"])
    number: int = Field(description="Its row or line, from 1.", examples=[7])
    role: str | None = Field(description="Null if the reading stopped before it had one.", examples=["total"])
    reason: str | None = Field(description="Why it is no bid.", examples=["it is a total"])
    cells: list[str] = Field(description="One for each column, shortened.", examples=[["Total", "7900"]])


class SheetPlan(BaseModel):
    """How a sheet of bids is read. Of a large sheet, only some rows and columns are shown."""

    file: str | None = Field(description="The file's name, if there are several.", examples=[None])
    sheet: str | None = Field(description="The sheet's name, in a workbook.", examples=["Bids"])
    row_count: int = Field(description="Rows with content.", examples=[93])
    column_count: int = Field(description="Columns.", examples=[12])
    columns: list[PlannedColumn] = Field(description="The first 60 columns.")
    rows: list[PlannedRow] = Field(
        description="Up to 200 rows: the first, the last, and unusual ones between."
    )
    column_roles: list[RoleOffer] = Field(description="The roles that a column can be given.")
    row_roles: list[RoleOffer] = Field(description="The roles that a row can be given.")
