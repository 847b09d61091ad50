"""Asking why a bid lost."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from bidpack.model.explanation import Explanation
from bidpack.protocol.jobs import JobError, Status


class NewExplanation(BaseModel):
    """Which bid to explain."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)

    bid: str = Field(description="The bid's id.", examples=["e2"])
    time_limit: Annotated[float, Field(gt=0, le=1e7)] | None = Field(
        default=None, description="Seconds for the search. Default: three times the job's.", examples=[30]
    )


class ExplanationJob(BaseModel):
    """An explanation that a worker is to work out. It is deleted with the job that it is about."""

    id: str = Field(description="Its own id.", examples=["16fd27068baf433b82eb8c7fada847da"])
    status: Status = Field(description="As for a job.", examples=["succeeded"])
    error: JobError | None = Field(description="Why it failed.")
    explanation: Explanation | None = Field(description="Null until it has succeeded.")

    @property
    def has_ended(self) -> bool:
        return self.status not in ("queued", "running")
