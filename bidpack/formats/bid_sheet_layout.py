"""The headings of bidpack's own bid sheet, which one module writes and another reads."""

BIDS_SHEET, TERMS_SHEET = "Bids", "Terms"

# The columns come in this order. The lots' descriptions and details follow LOT, and the criteria APPLIES_TO.
BIDDER, LOT = "Bidder", "Lot"
QUANTITY, UNIT, STEP = "Quantity", "Unit", "In steps of"
PRICE, LEAST, MOST, BID_ID = "Unit price", "Min quantity", "Lot capacity", "Bid id"
CHARGE, APPLIES_TO = "Fixed charge", "Price applies to"
TOTAL, RESERVE = "Your total", "Reserve"

ALL_UNITS, FURTHER_UNITS = "all units", "units above Min quantity"

# The rows of the sheet of terms. Each has an amount beside it, and a discount a percentage after that.
TERMS_HEADERS = ("Term", "Amount", "Percent off")
CAPACITY_TERM = "Capacity: the most units in all"
CHARGE_TERM = "Fixed charge, if you win anything"
DISCOUNT_TERM = "Discount, from a spend of"
SUM_ROW = "Your total, if you win all that you offer"
