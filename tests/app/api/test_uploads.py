import gzip
import json

import pytest

import bidpack
from tests.app.calls import SMALL, hard, post, problem, solved

CATS = b"goods 2\nbids 3\ndummy 1\n0 8 0 2 #\n1 6 1 2 #\n2 10 0 1 #\n"
LAU_GOH = b"2 3\n8 0\n6 1\n10 0 1\n"
CSV = b"bidder,items,price\nAcme,north,8\nBorealis,south,6\nCove,north;south,10\n"


@pytest.fixture
def http(service):
    return service.http


@pytest.mark.parametrize(
    ("body", "format", "revenue"),
    [
        (json.dumps(SMALL).encode(), "json", "14"),
        (CATS, "cats", "10"),
        (LAU_GOH, "laugoh", "14"),
        (CSV, "csv", "14"),
    ],
    ids=["json", "cats", "laugoh", "csv"],
)
def test_a_format_is_recognised_however_it_is_sent(http, body, format, revenue):
    ways = [
        {"content": body},
        {"content": body, "headers": {"Content-Type": "application/x-www-form-urlencoded"}},
        {"content": body, "headers": {"Content-Type": "application/json"}},
        {"content": iter([body[:7], body[7:]])},
        {"content": gzip.compress(body)},
        {"content": gzip.compress(body), "headers": {"Content-Encoding": "gzip"}},
        {"files": {"file": ("bids.dat", body)}},
        {"files": {"file": (None, body)}},
    ]
    for way in ways:
        result = http.post("/v1/jobs?wait=50", **way).json()["result"]
        assert (result["reading"]["format"], result["revenue"]) == (format, revenue)
        assert bidpack.verify(bidpack.read(body), result).valid


def test_reserves_come_as_a_second_file(http):
    files = {"file": CSV, "reserves": b"item,reserve\nsouth,7\n"}
    result = http.post("/v1/jobs?wait=50", files=files).json()["result"]
    assert (result["revenue"], result["objective"], result["unsold"]) == ("8", "15", ["south"])


def test_read_options_come_from_the_query(http):
    body = b"who|berths|envelope\nAcme|north|8\nAcme|south|6\n"
    columns = {"bidder_column": "who", "items_column": "berths", "price_column": "envelope"}
    assert solved(http, body, delimiter="pipe", language="xor", **columns)["result"]["revenue"] == "8"


def test_validate_says_how_the_input_was_read_and_stores_nothing(http):
    before = http.get("/v1/jobs").json()
    tied = CSV + b"Dune,north,8\n"
    report = http.post("/v1/validate", content=tied, params={"time_limit": 3}).json()
    assert report["counts"] == {"bids": 4, "items": 2, "bidders": 4}
    assert report["reading"]["layout"] == "list"
    assert report["options"]["time_limit"] == 3
    assert [warning["code"] for warning in report["warnings"]] == ["tie"]
    assert [job["id"] for job in http.get("/v1/jobs").json()["jobs"]] == [job["id"] for job in before["jobs"]]


def test_a_large_upload_gives_the_same_answers_as_a_small_one(http):
    assert http.post("/v1/validate", content=hard()).json()["counts"]["bids"] == 1500
    broken = hard().replace(b'"price": 950', b'"price": -950', 1)
    (fault,) = problem(post(http, broken), 422, "invalid_input")["errors"]
    assert fault["location"].endswith("/price")


def test_a_small_file_may_declare_many_items(http):
    assert (
        http.post("/v1/validate", content=b"goods 6000\nbids 1\n0 5 1 #\n").json()["counts"]["items"] == 6000
    )


@pytest.mark.parametrize(
    "body",
    [b"", b"{", b"[]", b"\x00\xff\xfe", b'{"bids": [], "\\ud800": 1}'],
    ids=["empty", "cut short", "list", "binary", "invalid Unicode"],
)
def test_an_unreadable_body_is_refused(http, body):
    assert problem(post(http, body), 422, "invalid_input")["errors"]


@pytest.mark.parametrize(
    ("files", "location"),
    [
        ([("reserves", CSV)], "file"),
        ([("file", CSV), ("file", CSV)], "file"),
        ([("file", CSV), ("payments", (None, b"vcg"))], "payments"),
    ],
    ids=["reserves without bids", "same file twice", "option as a part"],
)
def test_no_part_of_a_form_is_ignored(http, files, location):
    errors = problem(http.post("/v1/jobs", files=files), 422, "invalid_input")["errors"]
    assert [fault["location"] for fault in errors] == [location]


@pytest.mark.parametrize("content_type", ["multipart/form-data; boundary=b", "multipart/form-data"])
def test_a_form_that_is_cut_short_is_refused(http, content_type):
    body = b'--b\r\nContent-Disposition: form-data; name="file"; filename="f"\r\n\r\n' + CSV
    problem(post(http, body, {"Content-Type": content_type}), 400, "bad_request")


def test_a_wrong_content_encoding_is_refused(http):
    problem(post(http, gzip.compress(CSV)[:-9], {"Content-Encoding": "gzip"}), 400, "bad_request")
    problem(post(http, CSV, {"Content-Encoding": "br"}), 415, "unsupported_encoding")
