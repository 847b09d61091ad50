"""Each remedy that an error names works as it is written, on the command line and over HTTP."""

import re

import pytest

from tests.app.cli.commands import run
from tests.formats.helpers import book
from tests.formats.test_xlsx import with_cell

BIDS = "Bidder,Lot,Price\nAsh,A,5\n"
RATES = "Carrier,Lane,Loads,Rate,Capacity\nN,x,10,2,9\nN,y,8,3,9\n"
OFFERED = "Lane,Loads\nx,10\n", "Carrier,Lane,Qty,Rate\nN,x,4,2\n"
# Each file, with the values of the options for which the error cannot give one.
CASES = {
    "header": ("4 2\n30 1 2\n25 2 3\n40 3 4\n", {}),
    "format": ("3 3\n50 2 1 3\n40 1 2\n20 1 3\n", {}),
    "bidder first": ("5 2\n1 70 2\n2 45 3 5\n2 30 1\n", {}),
    "problem": ("2\n" + "2 1 0\n5 6\n2 3\n4\n" * 2, {"problem": "2"}),
    "direction": ("Bidder,Lot,Cost\nAsh,A,5\n", {}),
    "bid tab": ("Lot,Alder,Birch\nA,5,6\n", {}),
    "decimal mark": ("Bidder;Lot;Price\nAsh;A;1,200\n", {}),
    "separator": ("Lots,Price\nnorth south,5\nnorth,1\nsouth,2\n", {}),
    "comma": ('Lots,Price\n"Van, red",5\n"Car, red",1\n', {}),
    "shorthand": ("Lots,Price\n1-4,5\n3-6,1\n", {}),
    "layout": ("Bidder,Item,Price\nAsh,A,7\nAsh,B,7\n", {}),
    "price": ("Supplier,Item,Qty,Price\nAsh,A,7,2\n", {}),
    "units": (book(Bids=BIDS, Lots="Lot,Qty\nA,3\n"), {}),
    "quantity": (
        "Bidder,Lot,Qty,Total price\nAsh,A,3,5\n",
        {"quantity_column": "Qty", "ignore_columns": "Qty"},
    ),
    "offered": (
        book(Lanes=OFFERED[0], Rates=OFFERED[1]),
        {"quantity_column": "Qty", "capacity_column": "Qty"},
    ),
    "rate": ("Bidder,Lot,Extent,Bid per acre\nAsh,A,3,5\n", {"quantity_column": "Extent"}),
    "unit": ("Supplier,Item,Tonnes,Price per kg\nN,x,3,2\n", {}),
    "capacity": (RATES, {"capacity_column": "Capacity"}),
    "status": ("Bidder,Lot,Price,Status\nAsh,A,5,withdrawn\n", {"ignore_columns": "Status"}),
    "two prices": ("Bidder,Lot,Price,Amount\nAsh,A,5,6\n", {"price_column": "Amount"}),
    "currency": (
        "Bidder,Lot,Price\nAsh,A,$5\nElm,A,£6\n",
        {"ignore_currency": "true", "exchange_rates": "GBP=1.3"},
    ),
    "struck": (with_cell("C2", 5, font_strikeout=True), {"keep_struck": "true"}),
    "sheets": (book(Early=BIDS, Late=BIDS), {"sheet": "Late"}),
    "rules": (book(Bids=BIDS.replace("Bidder", "Vendor"), Rules="Be fair\n"), {"ignore_sheets": "Rules"}),
}
# The second files are remedies too, which other tests follow.
FILES = ("items", "reserves", "rules")


def remedies(message, option, values):
    """Each option that a message names, with each value that it offers for it."""
    pieces = re.split(option, message)
    for name, words in zip(pieces[1::2], pieces[2::2], strict=True):
        offered = (
            re.findall(r"to '(.+?)'|or '(.+?)'|\b(true|false)\b", words) if words.startswith(" to") else []
        )
        given = values.get(name.replace("-", "_"))
        if name not in FILES:
            yield from ((name, value) for value in [*map("".join, offered)] + [given] * bool(given) or [None])


@pytest.fixture(params=CASES)
def case(request):
    content, values = CASES[request.param]
    return content.encode() if isinstance(content, str) else content, values


def test_on_the_command_line(case, tmp_path):
    content, values = case
    (file := tmp_path / "bids").write_bytes(content)
    refused = run("export", file, "-o", tmp_path / "model.lp")
    advised = list(remedies(refused.stderr.partition("\n")[2], r"--([a-z-]+)", values))
    assert refused.exit_code == 2 and advised and "`" not in refused.stderr
    for flag, value in advised:
        typed = (
            [f"--{flag}"]
            if value is None or flag in ("ignore-currency", "keep-struck")
            else [f"--{flag}", value]
        )
        followed = run("export", file, "-o", tmp_path / "model.lp", *typed)
        assert followed.exit_code == 0, (typed, followed.stderr)


def test_over_http(case, service):
    content, values = case
    refused = service.http.post("/v1/validate", content=content)
    advised = list(remedies(refused.json()["errors"][0]["message"], r"`(\w+)`", values))
    assert refused.status_code == 422 and advised
    for name, value in advised:
        followed = service.http.post("/v1/validate", content=content, params={name: value})
        assert followed.status_code == 200, (name, value, followed.text)
