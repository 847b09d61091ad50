"""Bounds on what a reader accepts, under their public name."""

from bidpack.model.limits import DEFAULT_LIMITS, Limits

__all__ = ["DEFAULT_LIMITS", "Limits"]
