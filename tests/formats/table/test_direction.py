import pytest

from tests.formats.helpers import codes, faults, read


@pytest.mark.parametrize(
    "header",
    [
        "Supplier,Lanes,Cost",
        "Supplier Name,Lots,Quoted price",
        "supplier_id,item_id,price",
        "Vendor,Package,Price",
        "Contractors,Lot,Lump sum",
        "Lieferant,Los,Angebotspreis",
        "Nom du fournisseur,Lot,Prix",
        "Proveedor,Lote,Precio",
        "Fornitore,Lotto,Prezzo",
        "Leverancier,Kavel,Prijs",
    ],
)
def test_suppliers_as_the_bidders_mean_buying(header):
    auction = read(f"{header}\nAlder,Roof,9\n")
    assert (auction.direction, auction.reading.direction, codes(auction)) == ("buy", "buy", ["direction"])
    assert (auction.bids[0].bidder, read(f"{header}\nAlder,Roof,9\n", direction="sell").direction) == (
        "Alder",
        "sell",
    )


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("Company,Lots,Cost\nAlder,Roof,9\n", id="cost"),
        pytest.param("Bidder,Lots,Quote\nAlder,Roof,9\n", id="quote"),
        pytest.param("Supplier,Lots,Revenue\nAlder,Roof,9\n", id="supplier and revenue"),
        pytest.param("Buyer,Vendor,Lot,Price\nAsh,Elm,Roof,9\n", id="buyer and vendor"),
        pytest.param("Request for quotation\nBidder,Lot,Price\nAlder,Roof,9\n", id="title of a tender"),
        pytest.param("Bidder,Item,Volume,Unit price\nAlder,Kerb,4,9\n", id="unit price"),
    ],
)
def test_weak_or_mixed_signs_are_asked_about(text):
    assert "`direction`" in faults(text)
    assert [read(text, direction=direction).direction for direction in ("buy", "sell")] == ["buy", "sell"]


@pytest.mark.parametrize("header", ["Bidder,Tracts,Price,Cost", "Buyer,Lot,Price (incl. VAT/fees),Region"])
def test_a_plain_sale_is_not_asked_about(header):
    auction = read(f"{header}\nAsh,1,9,3\n")
    assert (auction.version, auction.reading.direction) == (1, None)


def test_the_options_override_json():
    auction = read('{"bids": [{"items": ["A"], "price": 1}]}', direction="buy", cover="at_least")
    assert (auction.direction, auction.cover, auction.items[0].required) == ("buy", "at_least", True)
