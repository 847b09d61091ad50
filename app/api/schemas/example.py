"""The auction that the specification and the start-up message show."""

from typing import Any

EXAMPLE_AUCTION: dict[str, Any] = {
    "bids": [
        {"bidder": "Acme", "items": ["north", "south"], "price": "120.50"},
        {"bidder": "Borealis", "items": ["north"], "price": "70"},
        {"bidder": "Cove", "items": ["south"], "price": "65"},
    ]
}
