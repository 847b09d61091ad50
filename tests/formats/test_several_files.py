import pytest

from bidpack.formats import NamedFile
from bidpack.model.errors import TooLargeError
from bidpack.model.limits import Limits
from tests.formats.helpers import book, faults, quantities, read, summary

ALDER = "Part,Volume,Unit price\nBolt,100,0.12\nNut,50,0.05\n"
BIRCH = "Part;Volume;Unit price\nNut;50;\nBolt;100;0,11\n"
BIDS = "Alder Works Bolt 0.12 1-100; Alder Works Nut 0.05 1-50; Birch Bolt 0.11 1-100"


def files(**texts):
    return [NamedFile(f"{name}.csv", text.encode()) for name, text in texts.items()]


def test_a_file_with_no_bidders_is_from_the_one_that_its_name_gives(tmp_path):
    paths = [tmp_path / "Alder Works.xlsx", tmp_path / "Birch.csv"]
    paths[0].write_bytes(book(Quote=ALDER))
    paths[1].write_text(BIRCH)
    auction = read(paths, direction="buy")
    assert (summary(auction), auction.reading.files) == (BIDS, ["Alder Works.xlsx", "Birch.csv"])
    assert "`direction`" in faults(paths)


def test_a_sheet_for_each_supplier():
    data = book(**{"Alder Works": ALDER, "Birch": "Part,Unit price\nBolt,0.11\n"})
    assert "set it to 'all'" in faults(data)
    assert summary(read(data, sheet="all", direction="buy")) == BIDS


def test_lots_and_rules_may_be_among_the_files():
    given = files(
        Alder="Part,Unit price\nBolt,2\n",
        lots="Part,Volume,Price\nBolt,20,1\n",
        limits="limit,max\nwinners,1\n",
    )
    auction = read(given, direction="buy")
    assert (summary(auction), len(auction.rules)) == ("Alder Bolt 2 1-20", 1)


def test_json_may_give_the_terms():
    terms = b'{"direction": "buy", "name": "Fixings", "items": [{"id": "Bolt", "quantity": 7}], "bids": []}'
    auction = read([terms, *files(Alder="Part,Unit price\nBolt,2\n")])
    assert (summary(auction), quantities(auction), auction.name) == (
        "Alder Bolt 2 1-7",
        {"Bolt": 7},
        "Fixings",
    )


def test_ids_that_two_files_use_are_kept_apart():
    auction = read(
        files(early="id,bidder,items,price\n1,Ash,A,5\n", late="id,bidder,items,price\n1,Elm,A,6\n")
    )
    assert [(bid.id, bid.bidder) for bid in auction.bids] == [("early/1", "Ash"), ("late/1", "Elm")]


def test_shorthand_takes_in_the_items_of_all_files():
    auction = read(files(Ash="Lots,Bid\n1,5\n2,5\n", Elm="Lots,Bid\nAll,11\n"), direction="sell")
    assert auction.bids[2].items == ("1", "2")


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        pytest.param(
            files(Alder=ALDER, Birch=BIRCH.replace("0,11", "x")),
            "file 'Birch.csv', line 3, column 3: the price",
            id="bad price",
        ),
        pytest.param(
            files(Alder=ALDER, Birch=BIRCH.replace("100", "90")),
            "but another at file 'Alder.csv', line 2",
            id="quantities that disagree",
        ),
        pytest.param(
            files(Alder=ALDER.replace("price", "price (USD)"), Birch=BIRCH.replace("11", "11 €")),
            "mixed currencies",
            id="mixed currencies",
        ),
        pytest.param(
            files(Alder=ALDER, Birch="Dear buyer"),
            "file 'Birch.csv', line 1: the format is not recognised",
            id="prose",
        ),
        pytest.param(
            files(Alder=ALDER, Birch="Part,Volume,Our best\nBolt,100,0.11\n"),
            "file 'Birch.csv', line 1",
            id="unknown price header",
        ),
        pytest.param(files(Alder=ALDER) * 2, "given twice", id="same file twice"),
        pytest.param(
            files(Alder=ALDER) + files(Alder=BIRCH), "another file has the same name", id="same name twice"
        ),
        pytest.param(
            [ALDER.encode(), BIRCH.encode()],
            "file 1, line 1: no column names the bidder",
            id="files without names",
        ),
        pytest.param(
            files(Alder=ALDER, Birch="goods 1\nbids 1\n0 5 0 #\n"),
            "must be spreadsheets or JSON",
            id="research format",
        ),
        pytest.param([], "no file", id="no files"),
    ],
)
def test_refusals(given, expected):
    assert expected in faults(given, direction="buy")


@pytest.mark.parametrize("limit", [{"max_bids": 2}, {"max_bytes": 80}], ids=["bids", "bytes"])
def test_limits_hold_for_all_files_together(limit):
    with pytest.raises(TooLargeError):
        read(files(Alder=ALDER, Birch=BIRCH), direction="buy", limits=Limits(**limit))
