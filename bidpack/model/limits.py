"""Bounds on what a reader accepts."""

import sys
from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    """Input past one of these is refused."""

    max_bytes: int = 256 * 2**20
    max_bids: int = 2_000_000
    max_items: int = 2_000_000
    max_nesting: int = 16
    max_id_length: int = 256
    max_price_digits: int = 40
    max_quantity: int = 10**9
    max_rules: int = 1000
    max_discounts: int = 20
    max_criteria: int = 20
    max_details: int = 50
    max_text_length: int = 2000


DEFAULT_LIMITS = Limits()

# An auction that was once accepted must open again, whatever the limits are by then.
NO_LIMITS = Limits(
    max_bytes=sys.maxsize,
    max_bids=sys.maxsize,
    max_items=sys.maxsize,
    max_id_length=sys.maxsize,
    max_price_digits=sys.maxsize,
    max_quantity=sys.maxsize,
    max_rules=sys.maxsize,
    max_discounts=sys.maxsize,
    max_criteria=sys.maxsize,
    max_details=sys.maxsize,
    max_text_length=sys.maxsize,
)
