import pytest

from tests.formats.helpers import codes, faults, offers, quantities, read, summary

TEXT = "3 4\n1200 1350 400 200\n2\n1 4\n2\n1 2\n2\n2 3\n"


@pytest.mark.parametrize(
    "text",
    [
        pytest.param(TEXT, id="usual lines"),
        pytest.param(TEXT.replace("\n", " "), id="one line"),
        pytest.param(TEXT.replace(" ", "\n"), id="one number a line"),
        pytest.param(TEXT.replace("2\n1", "2 1"), id="count beside its columns"),
    ],
)
def test_rows_are_items_and_columns_are_bids_however_the_lines_break(text):
    auction = read(text)
    assert auction.reading.format == "orlib"
    assert offers(auction) == [("12", 1200), ("23", 1350), ("3", 400), ("1", 200)]


def test_a_column_in_no_row_keeps_its_weight():
    auction = read("1 3\n5 6 7\n2 1 2\n")
    assert (offers(auction)[2], codes(auction)) == (("column 3", 7), ["free_columns"])


def test_numbers_that_fit_two_formats_are_settled_by_the_option():
    text = "2 2\n5 1\n0 1 2\n"
    assert "'laugoh' or 'orlib'" in faults(text)
    assert read(text, format="or-library").reading.format == "orlib"
    assert read(text, format="lau-goh").reading.format == "laugoh"


@pytest.mark.parametrize(
    "cut", range(len("3 4\n1200 1350 400 200\n2"), len(TEXT) - 1), ids="after {} characters".format
)
def test_a_file_cut_short_does_not_pass_for_another_format(cut):
    assert "cut short" in faults(TEXT[:cut])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        pytest.param(
            TEXT.replace("2 3", "2 5"),
            "line 8: a column must be a number from 1 to 4",
            id="column out of range",
        ),
        pytest.param(TEXT.replace("2 3", "2 2"), "line 8: column 2 is in row 3 twice", id="column twice"),
        pytest.param(
            TEXT.replace("400", "4OO"), "line 2: the price must be a number", id="letters in a price"
        ),
        pytest.param(TEXT + "1\n", "line 9: more numbers follow", id="numbers left over"),
        pytest.param("99999999999 99999999999\n1\n", "cut short", id="huge counts"),
    ],
)
def test_faults(text, expected):
    assert expected in faults(text, format="orlib")


COLUMNS = "3 4\n1200 2 1 2\n1350 2 2 3\n400 1 3\n200 1 1\n"
KNAPSACK = "3 2 0\n11 9.5 6\n2 0 4\n1 3 5\n6 8\n"


@pytest.mark.parametrize("named", [None, "orlib"])
def test_rows_that_are_bought_are_a_cover(named):
    auction = read(TEXT, format=named, direction="buy")
    assert (auction.direction, auction.cover, offers(auction)) == ("buy", "at_least", offers(read(TEXT)))
    assert read(TEXT, direction="buy", cover="exact").cover == "exact"


def test_a_file_that_looks_like_covering_is_not_sold_unasked():
    text = f"1 30\n{' '.join(map(str, range(1, 31)))}\n30 {' '.join(map(str, range(1, 31)))}\n"
    assert "`direction`" in faults(text)
    assert read(text, direction="sell").direction == read(text, format="orlib").direction == "sell"


@pytest.mark.parametrize("named", [None, "orlib", "orlib-columns"])
def test_by_columns(named):
    auction = read(COLUMNS, format=named, direction="buy")
    assert (offers(auction), auction.cover, codes(auction)) == (offers(read(TEXT)), "exact", ["cover"])
    assert auction.reading.format == "orlib"
    assert read(COLUMNS, format=named, direction="buy", cover="at_least").warnings == []
    assert "`direction`" in faults(COLUMNS, format=named)


def test_a_bought_column_in_no_row_need_not_be_bought():
    assert not read("1 3\n5 6 7\n2 1 2\n", direction="buy").items[-1].required


@pytest.mark.parametrize("text", [KNAPSACK, "1\n" + KNAPSACK], ids=["alone", "after a count of problems"])
def test_a_knapsack(text):
    auction = read(text)
    assert (summary(auction), quantities(auction)) == ("0 2 1+2 11; 1 3 2 9.5; 2 4 1+5 2 6", {"1": 6, "2": 8})


def test_one_of_several_knapsacks_is_picked():
    text = "2\n" + KNAPSACK + KNAPSACK.replace("6 8", "7 9")
    assert "`problem`" in faults(text) and "`problem`" in faults(text, problem=3)
    assert quantities(read(text, problem=2)) == {"1": 7, "2": 9}
