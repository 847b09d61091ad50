"""A sheet that can mean two things is asked about, and each answer gives the auction that it says."""

import pickle
from decimal import Decimal

import pytest

import bidpack
from tests.formats.helpers import book, codes, read, summary

BUY = {"direction": "buy"}
ONE_WINNER = BUY | {"rules": b"Rule,Value\nMax winners,1\n"}
CONTRACT = (
    ",,,Ash,,Elm,\nItem,Qty,Unit,Rate,Amount,Rate,Amount\nFence,10,m,9,90,2,20\nGate,4,each,5,20,30,120\n"
    "Total,,,,110,,140\n"
)
SECTIONS = "Item,Qty,Ash,Elm\n{},,,\nFence,10,3,4\n{},,,\nGate,2,50,20\n"


def outcomes(content, options, asked=()):
    """The objective at the end of every path through the questions, the likeliest first."""
    try:
        return [bidpack.solve(read(content, **options)).objective]
    except bidpack.InputError as error:
        assert error.choices, str(error)
        assert str(error) not in asked and len(asked) < 3
        paths = [(options | choice.options, (*asked, str(error))) for choice in error.choices]
    return [objective for more, questions in paths for objective in outcomes(content, more, questions)]


def question(content, **options):
    with pytest.raises(bidpack.InputError) as caught:
        read(content, **options)
    return caught.value


ASKED = {
    "a charge in a column": ("Supplier,Tea,Milk,Carriage\nAsh,5,9,4\nElm,8,7,6\n", {}, [18, 16, 12]),
    "a charge in a row": (
        "Item,Qty,Ash,Elm\nTea,2,5,8\nMilk,1,9,7\nPacking fee,1.0,4,6\n",
        BUY,
        [23, 21, 17],
    ),
    "a charge among the lines": (
        "Supplier,Item,Price\nAsh,Tea,5\nAsh,Freight,4\nElm,Tea,4\nElm,Freight,6\n",
        {},
        [9, 8, 4],
    ),
    "a number of unknown meaning": (
        "Supplier,Item,Price,Rahti\nAsh,Tea,5,4\nElm,Tea,4,6\n",
        {},
        [9, 9, 9, 4],
    ),
    "an unknown word for the bidders": ("Proponent,Lot,Price\nAsh,A,5\nElm,A,7\n", {}, [5, 7, 7]),
    "a tenderer": ("Tenderer,Lot,Price\nAsh,A,5\nElm,A,7\n", {}, [5, 7]),
    "a carrier that may be buying": ("Carrier,Lots,Bid\nAsh,A,5\nElm,A,7\n", {}, [5, 7]),
    "a total for each bidder": (CONTRACT, BUY, [110, 40]),
    "a total under any word": (CONTRACT.replace("Total", "Yhteensä"), BUY, [110, 40]),
    "a total for each bidder in a list": (
        "Supplier,Item,Price\nAsh,Fence,90\nAsh,Gate,20\nAsh,Total,110\nElm,Fence,21\nElm,Gate,120\n"
        "Elm,Total,141\n",
        {},
        [110, 41],
    ),
    "a total for each bidder in a price grid": (
        "Supplier,Fence,Gate,Total price\nAsh,90,20,110\nElm,20,120,140\n",
        {},
        [110, 40],
    ),
    "totals that the lines do not make": (CONTRACT.replace("110,,140", "70,,130"), BUY, [110, 40]),
    "a blank line in the lowest bid": (
        CONTRACT.replace("30,120", ",").replace("140", "20"),
        BUY,
        [110, 20, 40],
    ),
    "an optional section": (SECTIONS.format("Works", "Option A"), ONE_WINNER, [30, 80]),
    "a section beside the base": (SECTIONS.format("Base bid", "Lighting"), ONE_WINNER, [30, 80]),
    "an optional line": ("Item,Qty,Ash,Elm\nFence,10,3,4\nAlt 1,2,50,20\n", ONE_WINNER, [30, 80]),
    "a bidder called like a summary": ("Item,Ash,Best,Elm\nFence,5,3,6\nGate,7,8,9\n", BUY, [10, 12]),
    "a repeated lot": ("Item,Qty,Ash,Elm\nFence,10,3,4\nFence,10,6,5\n", BUY, [80, 30]),
    "a zero": ("Item,Qty,Ash,Elm\nFence,10,3,4\nPaint,2,0,5\n", ONE_WINNER, [30, 50]),
    "a column that tells lots apart": (
        "Supplier,Item,Grade,Price\nAsh,Tea,best,9\nAsh,Tea,plain,5\nElm,Tea,best,8\n",
        {},
        [13, 5],
    ),
    "bands": (
        "Supplier,Item,Demand,Min qty,Max qty,Unit price,Note\nAsh,Tea,15,1,10,10,first\n"
        "Ash,Tea,15,11,20,7,beyond\n",
        {},
        [105, 135],
    ),
    "bands that get dearer": (
        "Supplier,Item,Demand,Min qty,Max qty,Unit price,Note\nAsh,Tea,15,1,10,7,first\n"
        "Ash,Tea,15,11,20,10,beyond\n",
        {},
        [150, 120],
    ),
    "a price in parts": (",,Ash,,Elm,\nItem,Qty,Parts,Work,Parts,Work\nPump,3,11,7,12,4\n", BUY, None),
    "a bidder that is ruled out": (
        book(Tab=CONTRACT, Summary="Bidder,Total\nAsh,110*\nElm,140\n*Non-responsive\n"),
        BUY | {"award": "whole"},
        [140, 110],
    ),
}


@pytest.mark.parametrize(("content", "options", "expected"), ASKED.values(), ids=ASKED)
def test_every_answer_leads_to_its_own_reading(content, options, expected):
    if expected is None:
        first = question(content, **options).choices[0]
        assert outcomes(content, options | first.options) == [48]
    else:
        assert outcomes(content, options) == expected


UNASKED = {
    "one contract with no lots": ("Contractor,Tender sum\nAsh,90\nElm,80\nEngineer's estimate,70\n", {}, 80),
    "one bidder is best on every line": (CONTRACT.replace("2,20", "12,120").replace("140", "240"), BUY, 110),
    "a column of the lowest prices": ("Item,Ash,Best,Elm\nFence,5,5,6\nGate,9,8,8\n", BUY, 13),
    "a lot of less than one unit": (
        "Supplier,Item,Qty,Unit price,Capacity\nAsh,Sand,0.5,10,0.2\nElm,Sand,0.5,20,\n",
        {},
        8,
    ),
    "a capacity of one unit of a divided lot": (
        "Supplier,Item,Qty,Unit price,Capacity\nAsh,Sand,1.5,20,1\nElm,Sand,1.5,10,1.2\n",
        {},
        18,
    ),
    "a row of units below the header": ("Item,Qty,Ash,Elm\n,(n),(each),(n)\nFence,2,5,6\n", BUY, 10),
    "plain sections": (SECTIONS.format("Outside", "Inside"), BUY, 70),
    "one code in two sections": (SECTIONS.format("East", "West") + "Fence,5,2,1\n", BUY, 75),
    "a note": ("Supplier,Item,Qty,Total price\nAsh,Tea,1,5\nElm,Milk is by others,,\n", {}, 5),
    "lanes": ("Haulier,Ship from,Ship to,Rate\nAsh,Ayr,Ely,9\nElm,Ayr,Ely,8\nAsh,Ayr,Rye,3\n", {}, 11),
    "lots under an unknown word": ("Supplier,Trade,Quote\nAsh,Roof,9\nElm,Roof,8\nAsh,Doors,3\n", {}, 11),
    "a list in an unknown language": (
        "Firma;Nimike;Määrä;Hinta;Summa\nAsh;Tee;4;10;40\nAsh;Maito;5;3;15\nElm;Tee;4;9;36\n",
        BUY,
        51,
    ),
    "a tab in an unknown language": (
        "Vertailu,,Ash,,Elm,\n2027,,,,,\nNimike,Määrä,Hinta,Yht,Hinta,Yht\nTee,4,10,40,9,36\nMaito,5,3,15,4,20\n",
        BUY,
        51,
    ),
    "a sale held by a buying office": (
        "Procurement office: sale of vans\nBidder,Lot,Price\nAsh,A,5\n",
        {},
        5,
    ),
    "a minimum beside a bundle": ("Bidder,Lots,Minimum bid,Price\nAsh,A;B,6,10\nElm,A,3,7\n", {}, 10),
    "columns that name a lot together": (
        "Supplier,Item,Grade,Price\nAsh,Tea,best,9\nAsh,Tea,plain,5\n",
        {"items_column": "Item,Grade"},
        14,
    ),
    "columns that make a price together": (
        "Supplier,Lane,Haul,Fuel\nAsh,A,10,5\nElm,A,12,1\n",
        {"price_column": "Haul,Fuel"},
        13,
    ),
    "exchange rates": (
        "Supplier,Item,Price,Currency\nAsh,Tea,100,USD\nElm,Tea,95,EUR\n",
        {"exchange_rates": "USD=0.92"},
        92,
    ),
    "exchange rates in headers": (
        "Item,Ash ($),Elm (€)\nTea,100,95\n",
        BUY | {"exchange_rates": "USD=0.9"},
        90,
    ),
    "a criterion": (
        "Supplier,Item,Qty,Unit price,Lead days\nAsh,Tea,10,82,5\nElm,Tea,10,79,21\n",
        {"criteria": "lead days=0.4"},
        840,
    ),
    "a criterion in a row": (
        "Item,Qty,Ash,Elm\nTea,10,82,79\nWait,,5,21\n",
        BUY | {"criteria": "wait=0.4"},
        840,
    ),
    "a criterion with a rule": (
        "Supplier,Item,Qty,Unit price,Wait\nAsh,Tea,10,82,5\nElm,Tea,10,79,21\n",
        {"criteria": "wait=0", "rules": b"Limit,Of,Max\naverage,wait,13\n"},
        805,
    ),
    "a whole contract with a fraction and a credit": (
        "Item,Qty,Ash,Elm\nSand,2.5,10,12\nScrap,1,-3,-9\n",
        BUY | {"award": "whole"},
        21,
    ),
    "a contract for each section": (
        SECTIONS.format("East", "West") + "Post,1,1,9\n",
        BUY | {"award": "by_section"},
        79,
    ),
    "two incomplete bids do not share a contract": (
        "Item,Ash,Elm,Oak\nFence,2,,5\nGate,,2,5\n",
        BUY | {"award": "whole"},
        10,
    ),
    "a tab over two sheets": (
        book(One=CONTRACT, Two=CONTRACT.replace("Ash", "Oak").replace("Elm", "Yew").replace("9,90", "8,80")),
        BUY | {"award": "whole"},
        100,
    ),
    "schedules with the same codes": (
        book(East=CONTRACT, West=CONTRACT.replace("10,m,9,90,2,20", "5,m,18,90,4,20")),
        BUY | {"award": "whole", "sheet": "all"},
        220,
    ),
}


@pytest.mark.parametrize(("content", "options", "expected"), UNASKED.values(), ids=UNASKED)
def test_what_is_plain_is_not_asked_about(content, options, expected):
    assert bidpack.solve(read(content, **options)).objective == expected


def test_quantities_and_limits_round_a_grid():
    text = "Supplier,East,West,Varasto\nAsh,50,45,25\nElm,52,48,30\nTarve,20,25,\n"
    auction = read(text, **question(text).choices[0].options)
    assert bidpack.solve(auction).objective == 2165


def test_units_that_a_bidder_wants():
    text, lots = "Bidder,Item,Sought,Price\nAsh,Bills,3,9\nElm,Bills,1,8\n", b"Item,Available\nBills,3\n"
    answers = question(text, items=lots).choices[0].options | {"price_is": "per_unit"}
    assert summary(read(text, items=lots, **answers)) == "Ash Bills 9 1-3; Elm Bills 8"


def test_a_miscalculated_cell_is_named_and_the_unit_price_governs():
    auction = read(CONTRACT.replace("30,120", "30,12").replace("140", "32"), award="whole", **BUY)
    assert [bid.price for bid in auction.bids] == [110, 140]
    extension, total = sorted(notice.message for notice in auction.warnings if notice.code == "arithmetic")
    assert "line 4, column 7 is '12'" in extension and "line 5, column 7 is '32'" in total


def test_totals_are_not_compared_with_unit_prices():
    assert outcomes(CONTRACT, BUY | {"award": "whole", "column_roles": "@4=ignore"}) == [110]


def test_incomplete_bids_never_share_a_sale():
    auction = read("Item,Ash,Elm\nFence,3,\nGate,,4\n", direction="sell", award="whole")
    assert bidpack.solve(auction).objective == 4


def test_a_workbook_of_lots_alone_keeps_its_rules_and_names_a_bad_quantity():
    data = book(Lots="Lot,Qty\nTea,3\n", Rules="Rule,Value\nMax winners,1\n")
    auction = read(data, may_be_lots=True, more_bids_to_come=True, **BUY)
    assert (auction.items[0].quantity, len(auction.rules)) == (3, 1)
    assert "line 2, column 2: the quantity" in str(question("Lot,Qty\nTea,many\n", may_be_lots=True))


def test_a_limit_on_units_needs_a_demand():
    error = question("Supplier,Item,Unit price,MOQ\nAsh,Tea,4,20\n")
    assert "nothing says how many are needed" in str(error) and not error.choices


def test_an_answer_keeps_the_earlier_ones():
    text = "Supplier,Item,Price,Rahti,Tulli\nAsh,Tea,5,4,1\nElm,Tea,4,6,2\n"
    assert question(text, column_roles="Rahti=charge").choices[0].options == {
        "column_roles": "Rahti=charge,Tulli=bidder_charge"
    }


def test_a_question_survives_pickling():
    error = question(CONTRACT, **BUY)
    copied = pickle.loads(pickle.dumps(error))
    assert (copied.choices, copied.plans) == (error.choices, error.plans) != ([], [])


def test_the_plan_shows_roles_that_can_be_changed_by_their_keys():
    plans, data = [], book(**{"Tab, final": CONTRACT})
    read(data, award="whole", on_plans=plans.extend, **BUY)
    (plan,) = plans
    assert [row.role for row in plan.rows] == ["bidders", "header", "line", "line", "total"]
    assert [(column.role, column.owner) for column in plan.columns[2:5]] == [
        ("unit", None),
        ("offers", "Ash"),
        ("extension", "Ash"),
    ]
    auction = read(data, award="whole", row_roles=f"{plan.rows[3].key}=ignore", **BUY)
    assert [bid.price for bid in auction.bids] == [90, 20]
    without_ash = ",".join(f"{column.key}=ignore" for column in plan.columns[3:5])
    assert [bid.price for bid in read(data, award="whole", column_roles=without_ash, **BUY).bids] == [140]


def test_answers_that_fit_nothing_are_pointed_out():
    text = "Bidder,Lot,Price\nAsh,A,5\n"
    assert codes(read(text, row_roles="Freight=bidder_charge")) == ["unused_answer"]
    assert "did you mean 'quantity'" in str(question(text, column_roles="Lot=quantty"))
    assert "is not a currency" in str(question(text, exchange_rates="XYZ=2"))


def test_descriptions_and_units_reach_the_lots():
    (item,) = read("Item,Description,Qty,Unit,Ash,Elm\n7,Sand,2,t,3,4\n", **BUY).items
    assert (item.description, item.unit, item.quantity) == ("Sand", "t", Decimal(2))


def test_arithmetic_alone_shows_a_bid_tab():
    tab = "Poz.;Ilość;Jesion cena;Jesion wartość;Wiąz cena;Wiąz wartość\n"
    tab += "1;10;9;90;2;20\n2;4;5;20;30;120\nRazem;;;110;;140\n"
    assert outcomes(tab, BUY) == [110, 40]


def test_a_row_of_quantities_is_no_header():
    grid = "Mill,Flour,Bran\nTons wanted,500,200\nAsh,41,22\nElm,43,20\n"
    assert question(grid, **BUY).errors[0].location == "line 1"
    assert 500 * 41 + 200 * 20 in outcomes(grid, BUY | {"layout": "price_grid"})
