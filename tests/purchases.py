"""Purchases for the tests of what shows a result, with answers worked out by hand."""

import random
from functools import cache

CAP = {"name": "no one over 70%", "limit": "units", "per": "bidder", "max": "70%"}
ONE_CARRIER = {"name": "one carrier", "limit": "winners", "max": 1}

# Northline is cheapest on both lanes, for 134000. Capped at 112 loads, it leaves 48 to Quickhaul's package.
TENDER = {
    "name": "Two lanes",
    "direction": "buy",
    "items": [
        {"id": "Leeds-York", "quantity": 120, "baseline": "980", "tags": ["north"]},
        {"id": "York-Hull", "quantity": 40, "baseline": "700"},
    ],
    "bidders": [{"id": "Eastway", "fixed_cost": "500"}],
    "bids": [
        {
            "id": "n1",
            "bidder": "Northline",
            "items": ["Leeds-York"],
            "price": "900",
            "min_quantity": 10,
            "max_quantity": 120,
        },
        {"id": "n2", "bidder": "Northline", "items": ["York-Hull"], "price": "650", "max_quantity": 40},
        {"id": "q1", "bidder": "Quickhaul", "items": ["Leeds-York"], "price": "1010", "max_quantity": 120},
        {"id": "q2", "bidder": "Quickhaul", "items": {"Leeds-York": 8, "York-Hull": 40}, "price": "34000.5"},
        {"id": "e1", "bidder": "Eastway", "items": ["Leeds-York"], "price": "1100", "max_quantity": 120},
        {"id": "e2", "bidder": "Eastway", "items": ["York-Hull"], "price": "720", "max_quantity": 40},
    ],
    "rules": [CAP],
}
COST, SAVINGS, COST_OF_CAP = "134800.5", "10799.5", "800.5"

INFEASIBLE = TENDER | {"rules": [CAP, ONE_CARRIER]}


@cache
def hard_tender(cover="at_least", lanes=252, bids=1500):
    """Its optimum takes minutes to prove. With an exact cover, so does finding any allocation."""
    rng = random.Random(1)
    offers = [
        {
            "bidder": f"Carrier {number % 30}",
            "items": rng.sample(range(lanes), 6),
            "price": rng.randint(900, 1000),
        }
        for number in range(bids)
    ]
    return {"direction": "buy", "cover": cover, "bids": offers, "rules": [{"limit": "winners", "max": 29}]}


# Alder wins 100 t for 8,200 and 150, and Birch the other 20.5 t for 1,619.50 and 400.
PAVING = {
    "direction": "buy",
    "items": [
        {
            "id": "201",
            "description": "Asphalt base",
            "quantity": "120.5",
            "unit": "t",
            "baseline": "90",
            "details": {"Site": "Depot 2"},
        }
    ],
    "criteria": [
        {"name": "lead days", "weight": "0.40", "from": "bidder"},
        {"name": "quality", "weight": "-1.5"},
    ],
    "bidders": [
        {"id": "Alder", "fixed_charge": "150", "values": {"quality": 4}},
        {"id": "Birch", "values": {"quality": 3}},
        {"id": "Cedar", "values": {"quality": 1}},
    ],
    "bids": [
        {
            "id": "a",
            "bidder": "Alder",
            "items": ["201"],
            "price": "82",
            "max_quantity": 100,
            "values": {"lead days": 5},
        },
        {
            "id": "b",
            "bidder": "Birch",
            "items": ["201"],
            "price": "79",
            "max_quantity": "120.5",
            "fixed_charge": "400",
            "values": {"lead days": 21},
        },
        {
            "id": "c",
            "bidder": "Cedar",
            "items": ["201"],
            "price": "117.25",
            "max_quantity": 50,
            "values": {"lead days": 9},
        },
    ],
    "rules": [{"name": "prompt", "limit": "average", "of": "lead days", "max": 14}],
}
PAVING_COST = "10369.5"
