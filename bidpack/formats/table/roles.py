"""The roles that a column can have, and the headers and options that give them.

A role says something of a bid, of a lot or of a bidder. It means the same in whichever sheet it stands.
"""

from bidpack.formats.table import vocabulary as words

BID_ROLES = {
    "price": words.ANY_PRICE,
    "items": words.ANY_ITEMS,
    "bidder": words.BIDDER,
    "id": words.ID,
    "xor_groups": words.XOR + words.VAGUE_XOR,
}
UNIT_ROLES = {
    "quantity": words.QUANTITY + words.VOLUME + words.COUNTED,
    "capacity": words.CAPACITY,
    "min_order": words.MIN_ORDER,
}
LOT_ROLES = {
    "stock": words.STOCK,
    "size": words.SIZE,
    "reserve": words.RESERVE + words.CEILING,
    "baseline": words.BASELINE,
    "tags": words.TAGS,
}
BIDDER_ROLES = {
    "max_wins": words.MAX_WINS,
    "total_capacity": words.TOTAL_CAPACITY,
    "budget": words.BUDGET,
    "min_spend": words.MIN_SPEND,
    "fixed_cost": words.FIXED_COST,
    "adjust_percent": words.ADJUSTMENT,
    "discount": words.DISCOUNT,
}
TEXT_ROLES = {"description": words.DESCRIPTION, "unit": (*words.UNIT, "units")}
HEADERS = BID_ROLES | UNIT_ROLES | LOT_ROLES | BIDDER_ROLES
ROLE_OF = {name: role for role, names in HEADERS.items() for name in names}

COLUMN_OPTIONS = {
    "price": "price_column",
    "items": "items_column",
    "bidder": "bidder_column",
    "id": "id_column",
    "xor_groups": "xor_column",
    "quantity": "quantity_column",
    "capacity": "capacity_column",
}

# What each role means to the person who chooses it.
_OF_A_LOT = {
    "quantity": "Quantities",
    "baseline": "Estimates or earlier prices, which are no bids",
    "reserve": "Reserves: the worst price that is acceptable",
}
_OF_A_BIDDER = {
    "bidder_charge": "A charge, paid once to each supplier that wins anything",
    "total_capacity": "The most units that each bidder can win in all",
    "max_wins": "The most lots that each bidder can win",
    "budget": "The most that each bidder can win, in money",
    "min_spend": "The least that each bidder accepts, in money",
    "fixed_cost": "What it costs you to take on each bidder, for the ranking alone",
    "adjust_percent": "A percentage that adjusts each bidder's prices, for the ranking alone",
    "discount": "Each bidder's discount, in percent",
    "currency": "The currency of the prices",
    "criterion": "A criterion, with its weight in the option `criteria`",
}
COLUMN_LABELS = {
    "ignore": "Leave it out",
    "bidder": "The bidders",
    "items": "The lots, or a part of their names",
    "section": "The section or contract that each line belongs to",
    "mark": "One lot, marked in the bids that include it",
    "price": "The prices",
    "offers": "Prices of the bidder or bundle that heads it",
    "price_part": "A part of the price, to be added to it",
    "extension": "Quantity times unit price, which is only checked",
    "total": "Each bidder's total, which is only checked",
    "charge": "A charge, paid once for each bid that wins",
    "id": "Bid ids",
    "xor_groups": "Groups of a bidder's bids, of which at most one wins",
    "capacity": "The most units that a price holds for",
    "min_order": "The fewest units that a price holds for",
    "band": "The range of units that a price holds for, such as 1-100",
    **_OF_A_LOT,
    "stock": "The units that are for sale",
    "size": "The size of each lot, such as its acres or miles",
    "tags": "Tags of the lots",
    "description": "Descriptions of the lots",
    "unit": "Units of measure",
    **_OF_A_BIDDER,
}
ROW_LABELS = {
    "line": "A line of prices like the others",
    "ignore": "Leave it out",
    "header": "The header",
    "bidders": "The bidders' names, above the header",
    "section": "The heading of a section that is awarded",
    "optional": "The heading of a section that is left out",
    "total": "A total, which is only checked",
    **_OF_A_LOT,
    **_OF_A_BIDDER,
}
# The roles that a row can have in each grid, beside those of any table.
CROSS_ROLES = {"bid_tab": tuple(_OF_A_BIDDER), "price_grid": tuple(_OF_A_LOT), None: ("bidder_charge",)}
SHARED_ROLES = frozenset(
    ("ignore", "items", "mark", "offers", "price_part", "extension", "charge", "bidder_charge", "criterion")
)
"""Those that several columns can have."""
