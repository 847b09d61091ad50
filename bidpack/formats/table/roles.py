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
