import gc
import gzip
import io
import subprocess
import sys
import unicodedata
from pathlib import Path

import pytest

import bidpack
from bidpack.model.errors import TooLargeError
from bidpack.model.limits import Limits
from tests.formats.helpers import QUAY, QUAY_CSV, faults, offers, read

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_paths_bytes_and_streams(tmp_path):
    path = tmp_path / "bids.json"  # The name says nothing about the format.
    path.write_bytes(data := QUAY_CSV.encode())
    for source in (path, str(path), data, bytearray(data), io.BytesIO(data)):
        assert offers(bidpack.read(source)) == QUAY
    assert gc.isenabled()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "windows-1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"], ids=["LF", "CRLF", "CR"])
def test_encodings_and_line_ends(encoding, newline):
    auction = read(QUAY_CSV.replace("\n", newline).encode(encoding))
    assert (offers(auction), auction.bids[2].bidder, auction.warnings) == (QUAY, "Côté", [])


def test_another_code_page_is_an_option():
    assert read("bidder,items,price\nŁódź,A,1\n".encode("cp1250"), encoding="cp1250").bids[0].bidder == "Łódź"


def test_accents_typed_either_way_are_one_name():
    assert read(unicodedata.normalize("NFD", QUAY_CSV)).bids[2].bidder == "Côté"


def test_gzip_is_held_to_the_limit_once_unpacked():
    auction = read(gzip.compress(QUAY_CSV.encode()))
    assert (offers(auction), auction.reading.compression) == (QUAY, "gzip")
    with pytest.raises(TooLargeError, match="once unpacked"):
        read(gzip.compress(b"0" * 10**7), limits=Limits(max_bytes=10**5))


@pytest.mark.parametrize(
    ("filler", "what"), [("\n", "lines"), (",", "columns")], ids=["empty lines", "empty columns"]
)
def test_emptiness_has_limits_too(filler, what):
    with pytest.raises(TooLargeError, match=what):
        read("items,price\nA,1" + filler * 200_000, limits=Limits(max_bytes=10**6, max_items=10))


@pytest.mark.parametrize(
    "limit", [{"max_bytes": 50}, {"max_bids": 3}, {"max_items": 2}], ids=["bytes", "bids", "items"]
)
def test_limits(limit):
    with pytest.raises(TooLargeError):
        read(QUAY_CSV, limits=Limits(**limit))


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        pytest.param(b" \n", {}, "empty", id="empty"),
        pytest.param(b"Dear auctioneer", {}, "not recognised", id="prose"),
        pytest.param(b"%PDF-1.7", {}, "PDF", id="PDF"),
        pytest.param(b"<html><table>", {}, "HTML", id="HTML"),
        pytest.param(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", {}, "damaged or cut short", id="damaged xls"),
        pytest.param(gzip.compress(QUAY_CSV.encode(), mtime=0)[:-9], {}, "cut short", id="gzip cut short"),
        pytest.param(
            QUAY_CSV.encode() + b"C\xf4t\xe9,A,1\n",
            {},
            "line 6: the bytes here are not utf-8",
            id="two encodings",
        ),
        pytest.param(QUAY_CSV.encode(), {"format": "json"}, "not valid JSON", id="CSV called JSON"),
        pytest.param(QUAY_CSV.encode(), {"format": "xlsx"}, "not an xlsx workbook", id="CSV called xlsx"),
        pytest.param(
            QUAY_CSV.encode(), {"format": "yaml"}, "format: Input should be 'json'", id="unknown format"
        ),
        pytest.param(
            QUAY_CSV.encode(), {"encoding": "rot13"}, "not a known text encoding", id="unknown encoding"
        ),
        pytest.param(
            QUAY_CSV.encode(), {"price_colum": "x"}, "did you mean 'price_column'", id="misspelt option"
        ),
    ],
)
def test_refusals_name_the_cause(content, options, expected):
    assert expected in faults(content, **options)


def test_the_name_is_an_option():
    assert read(QUAY_CSV, name="Quay").name == "Quay"
    assert "name: the name is longer" in faults(QUAY_CSV, name="q" * 300)
    assert faults(QUAY_CSV, name="\ud800").startswith("name: ")


def test_a_missing_file_is_an_input_error(tmp_path):
    with pytest.raises(bidpack.InputError, match="No such file"):
        bidpack.read(tmp_path / "absent.csv")


def test_errors_come_all_at_once_up_to_a_hundred():
    lines = faults("bidder,items,price\n" + "Acme,A,oops\n" * 500).splitlines()
    assert [line.split(",")[0] for line in lines] == [f"line {number}" for number in range(2, 102)]


def test_the_example_workbook_is_the_example_json():
    workbook, document = (bidpack.read(EXAMPLES / name) for name in ("harbour.xlsx", "harbour.json"))
    assert (workbook.bids, sorted(workbook.items), workbook.warnings) == (
        document.bids,
        sorted(document.items),
        [],
    )


def test_the_example_matrix_is_read_without_warnings():
    auction = bidpack.read(EXAMPLES / "vineyard.csv")
    assert (auction.reading.layout, auction.reading.currency, auction.warnings) == ("matrix", "EUR", [])


def test_reading_and_the_client_load_no_solver():
    script = (
        "import sys, bidpack; bidpack.read, bidpack.Client; print({'numba', 'highspy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
