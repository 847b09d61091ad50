"""When a request's last byte came. It is kept in the request's ASGI state, on this machine's steady clock."""

import time
from collections.abc import Callable
from typing import Any

_LAST_BYTE = "last_byte_at"
_UNREAD_BYTES = "unread_bytes_came_at"


def note_last_byte(state: dict[str, Any], came_at: float | None = None) -> None:
    """It has come, by now at the latest. The first note holds."""
    state.setdefault(_LAST_BYTE, came_at or time.monotonic())


def last_byte_at(state: dict[str, Any]) -> float | None:
    """None until it has been read."""
    return state.get(_LAST_BYTE)


def watch_unread_bytes(state: dict[str, Any], came_at: Callable[[], float | None]) -> None:
    """`came_at` tells when the last of the bytes that wait in the kernel came, or None if none wait."""
    state[_UNREAD_BYTES] = came_at


def may_have_ended_at(state: dict[str, Any]) -> float | None:
    """Like `last_byte_at`, but bytes that wait to be read are taken to be the request's last."""
    return last_byte_at(state) or state.get(_UNREAD_BYTES, lambda: None)()
