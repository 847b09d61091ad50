"""Every setting of the service, with its default. `BIDPACK_NAME` in the environment sets `name`."""

import json
from pathlib import Path
from typing import Annotated, Literal

from platformdirs import user_data_path
from pydantic import ByteSize, Field, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from bidpack.model.limits import DEFAULT_LIMITS, Limits
from worker.store.connection import connect
from worker.store.scripts import DEFAULT_MAX_CRASHES

ENVIRONMENT_PREFIX = "BIDPACK_"


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=ENVIRONMENT_PREFIX, env_ignore_empty=True, frozen=True, allow_inf_nan=False
    )

    host: str = Field(default="127.0.0.1", description="Address to listen on.")
    port: int = Field(default=8000, ge=0, le=65535, description="Port to listen on; 0 picks a free one.")
    allow_unauthenticated: bool = Field(
        default=False, description="With no API keys, serve other machines too."
    )
    allowed_hosts: Annotated[list[str], NoDecode] = Field(
        default=[], description="With no API keys, further host names to answer to, separated by commas."
    )
    root_path: str = Field(
        default="",
        pattern=r"^(/[\w.~-]+)*$",
        description="The path prefix that a proxy serves bidpack under.",
    )
    trusted_proxies: str | None = Field(
        default=None, description="Addresses and networks whose X-Forwarded-For and X-Forwarded-Proto count."
    )

    redis_url: str | None = Field(default=None, repr=False, description="A Redis or Valkey to use.")
    redis_timeout: float = Field(default=10, ge=2, description="Seconds to wait for a reply from Redis.")
    data_dir: Path = Field(
        default_factory=lambda: user_data_path("bidpack"), description="Folder of the embedded Valkey."
    )
    max_store_memory: ByteSize = Field(
        default=ByteSize(0), description="Memory at which the embedded Valkey is full; 0 is no limit."
    )
    retention_seconds: float | None = Field(
        default=None,
        gt=0,
        description="Delete a job this long after it ends, unless it is a published award.",
    )

    workers: int | None = Field(default=None, ge=0, le=1024, description="Jobs to solve at once.")
    spare_worker: bool = Field(
        default=True, description="Keep one more process for a tenant that others' jobs shut out."
    )
    lease_seconds: float = Field(
        default=10, ge=0.5, description="A worker or API process this long silent counts as dead."
    )
    max_crashes: int = Field(
        default=DEFAULT_MAX_CRASHES, ge=1, description="A job fails when its worker has died this often."
    )
    drain_seconds: float = Field(default=25, ge=0, description="How long SIGTERM lets running jobs go on.")
    overrun_seconds: float = Field(
        default=120, ge=0, description="Grace before a job that ignores its time limit is killed."
    )

    max_body_bytes: ByteSize = Field(
        default=ByteSize(DEFAULT_LIMITS.max_bytes), gt=0, description="Size of an upload, also unpacked."
    )
    max_bids: int = Field(default=DEFAULT_LIMITS.max_bids, ge=1, description="Bids in an auction.")
    max_items: int = Field(default=DEFAULT_LIMITS.max_items, ge=1, description="Items in an auction.")
    max_batch_size: int = Field(
        default=200_000, ge=1, description="Bids, and items, that one request brings an open auction."
    )
    max_bidder_bids: int = Field(default=10_000, ge=1, description="Standing bids of an invited bidder.")
    max_bidder_bytes: ByteSize = Field(
        default=ByteSize(4 * 2**20), gt=0, description="Size of an invited bidder's upload."
    )
    max_bidder_requests: int = Field(default=300, ge=1, description="Requests of one invitation a minute.")
    max_bidder_quotes: int = Field(default=60, ge=1, description="Quotes of one bidder a minute.")
    max_nesting: int = Field(default=DEFAULT_LIMITS.max_nesting, ge=4, le=200, description="Depth of JSON.")
    max_id_length: int = Field(default=DEFAULT_LIMITS.max_id_length, ge=1, description="Characters in an id.")
    max_price_digits: int = Field(
        default=DEFAULT_LIMITS.max_price_digits, ge=1, le=100, description="Digits in a price."
    )
    max_quantity: int = Field(
        default=DEFAULT_LIMITS.max_quantity,
        ge=1,
        le=DEFAULT_LIMITS.max_quantity,
        description="Units of an item, and times that a bid is won.",
    )
    max_rules: int = Field(default=DEFAULT_LIMITS.max_rules, ge=0, description="Rules in an auction.")
    max_discounts: int = Field(
        default=DEFAULT_LIMITS.max_discounts, ge=0, description="Discounts of a bidder."
    )
    max_time_limit: float = Field(default=3600, gt=0, description="The largest `time_limit`.")
    max_threads: int = Field(default=8, ge=1, description="The largest `threads`.")
    max_job_memory: ByteSize = Field(
        default=ByteSize(8 * 2**30), gt=0, description="Memory to read or to solve one auction."
    )
    max_queued_jobs: int = Field(default=1000, ge=1, description="Queued jobs of one tenant.")
    max_tenant_bytes: ByteSize = Field(
        default=ByteSize(2 * 2**30), description="What one tenant may store; 0 is no limit."
    )
    max_upload_memory: ByteSize = Field(
        default=ByteSize(256 * 2**20), description="Bytes of uploads, unpacked, that one API process holds."
    )
    max_read_seconds: float = Field(default=120, ge=2, description="Time to read one upload.")
    readers: int = Field(default=2, ge=1, description="Uploads that one API process reads at once.")

    log_level: Literal["debug", "info", "warning", "error"] = Field(
        default="info", description="`debug` adds every successful GET."
    )
    log_format: Literal["auto", "json", "text"] = Field(
        default="auto", description="`auto` is text on a terminal and JSON elsewhere."
    )

    @field_validator("allowed_hosts", mode="before")
    @classmethod
    def _split_names(cls, value: object) -> object:
        return value.lower().replace(",", " ").split() if isinstance(value, str) else value

    @field_validator("log_level", "log_format", mode="before")
    @classmethod
    def _ignore_case(cls, value: object) -> object:
        return value.lower() if isinstance(value, str) else value

    @field_validator("redis_url")
    @classmethod
    def _check_url(cls, url: str | None) -> str | None:
        try:
            if url is not None:
                connect(url)
        except ValueError:
            # The parser's own message can quote a password.
            raise ValueError(
                "must be a redis://, rediss://, unix:// or redis+sentinel://HOSTS/SERVICE URL"
            ) from None
        return url

    @property
    def limits(self) -> Limits:
        return Limits(
            max_bytes=self.max_body_bytes,
            max_bids=self.max_bids,
            max_items=self.max_items,
            max_nesting=self.max_nesting,
            max_id_length=self.max_id_length,
            max_price_digits=self.max_price_digits,
            max_quantity=self.max_quantity,
            max_rules=self.max_rules,
            max_discounts=self.max_discounts,
        )

    def as_environment(self) -> dict[str, str]:
        """The variables that give a child process these settings. A command line would show the password."""
        values = self.model_dump(mode="json", exclude_none=True) | {
            "allowed_hosts": ",".join(self.allowed_hosts)
        }
        return {
            ENVIRONMENT_PREFIX + name.upper(): value if isinstance(value, str) else json.dumps(value)
            for name, value in values.items()
        }
