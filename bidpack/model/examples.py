"""The auctions that the specification and the start-up message show."""

from typing import Any

EXAMPLE_AUCTION: dict[str, Any] = {
    "bids": [
        {"bidder": "Acme", "items": ["north", "south"], "price": "120.50"},
        {"bidder": "Borealis", "items": ["north"], "price": "70"},
        {"bidder": "Cove", "items": ["south"], "price": "65"},
    ]
}

EXAMPLE_TENDER: dict[str, Any] = {
    "direction": "buy",
    "items": [
        {"id": "Leeds-York", "quantity": 120, "baseline": "980"},
        {"id": "York-Hull", "quantity": 40, "baseline": "700"},
    ],
    "bidders": [{"id": "Northline", "discounts": [{"min_spend": "60000", "percent": "2"}]}],
    "bids": [
        {"bidder": "Northline", "items": ["Leeds-York"], "price": "900", "max_quantity": 80},
        {"bidder": "Quickhaul", "items": ["Leeds-York"], "price": "1010", "max_quantity": 120},
        {"bidder": "Quickhaul", "items": {"Leeds-York": 40, "York-Hull": 40}, "price": "62000"},
    ],
    "rules": [{"name": "no one over 70%", "limit": "units", "per": "bidder", "max": "70%"}],
}
