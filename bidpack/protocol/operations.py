"""Health checks."""

from typing import Literal

from pydantic import BaseModel, Field


class Health(BaseModel):
    """The API process is alive."""

    status: Literal["ok"] = Field(description="Always `ok`.", examples=["ok"])


class Readiness(Health):
    """Jobs can be accepted and solved."""

    workers: int = Field(description="Warm workers.", examples=[2])
