"""API keys. Redis holds only their hashes."""

import re
import secrets
from datetime import UTC, datetime
from hashlib import sha256

from pydantic import BaseModel
from redis import Redis

from worker.store.records import FORMAT_VERSION
from worker.store.scripts import run_when_full

_KEYS = "bidpack:keys"
_TENANT = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}")


class ApiKey(BaseModel):
    """What is kept of a key."""

    version: int = FORMAT_VERSION
    id: str
    tenant: str
    read_only: bool
    name: str
    created_at: datetime
    revoked_at: datetime | None = None


class KeyStore:
    """A revoked key stays on record, so revoking the last one does not open the service to everybody."""

    def __init__(self, redis: Redis) -> None:
        self._redis = redis

    def create(self, tenant: str, *, read_only: bool = False, name: str = "") -> tuple[str, ApiKey]:
        """The secret, which cannot be shown again, and its record."""
        if not _TENANT.fullmatch(tenant):
            raise ValueError(
                "Use up to 64 letters, digits, '_', '.' and '-', starting with a letter or digit."
            )
        key = ApiKey(
            id=secrets.token_hex(6), tenant=tenant, read_only=read_only, name=name, created_at=_now()
        )
        secret = f"bp_{key.id}_{secrets.token_hex(24)}"
        self._redis.hset(_KEYS, _digest(secret), key.model_dump_json())
        return secret, key

    def any_exist(self) -> bool:
        return bool(self._redis.exists(_KEYS))

    def find(self, secret: str) -> ApiKey | None:
        """The key with this secret, unless it is revoked."""
        record = self._redis.hget(_KEYS, _digest(secret))
        key = ApiKey.model_validate_json(record) if record else None
        return key if key and key.revoked_at is None else None

    def all(self) -> list[ApiKey]:
        return sorted(
            map(ApiKey.model_validate_json, self._redis.hvals(_KEYS)), key=lambda key: key.created_at
        )

    def revoke(self, id_or_secret: str) -> ApiKey | None:
        """None if there is no such key."""
        for digest, record in self._redis.hgetall(_KEYS).items():
            key = ApiKey.model_validate_json(record)
            if id_or_secret == key.id or _digest(id_or_secret) == digest:
                key.revoked_at = key.revoked_at or _now()
                run_when_full(self._redis, ("HSET", _KEYS, digest, key.model_dump_json()))
                return key
        return None


def _digest(secret: str) -> bytes:
    # A secret has 192 random bits, so a slow password hash would add nothing.
    return sha256(secret.encode(errors="replace")).hexdigest().encode()


def _now() -> datetime:
    return datetime.now(UTC)
