"""When a request's last byte came. It is kept in the request's ASGI state, on this machine's steady clock."""

import time
from typing import Any

_KEY = "last_byte_at"


def note_last_byte(state: dict[str, Any]) -> float:
    """It has come by now. Returns the first time at which that was noted."""
    noted: float = state.setdefault(_KEY, time.monotonic())
    return noted


def last_byte_at(state: dict[str, Any]) -> float | None:
    """None while it is still to come."""
    return state.get(_KEY)
