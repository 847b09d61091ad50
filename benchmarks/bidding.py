"""Parts of the service's benchmark: a rush at the deadline, and a sheet beside others' bad files."""

import json
import random
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime
from http.client import HTTPConnection
from io import BytesIO
from statistics import median
from urllib.parse import urlsplit

import httpx
import xlsxwriter

from benchmarks.figures import Figure, milliseconds
from tests.app.api.auctions.tenders import Tender, in_seconds
from tests.service import Service

LOTS = [f"Lane {number:03} from depot {number % 17} to store {number % 41}" for number in range(500)]
BIDDERS = 200
LEAD_SECONDS = 2
TARGET_MILLISECONDS = 2000


def freight_tender(service: Service) -> Tender:
    lots = [{"id": lot, "quantity": 100} for lot in LOTS]
    return Tender(service, items=lots, bidders=[], rules=[], sealed=True)


def rate_sheet(seed: int, copies: int = 1) -> bytes:
    prices, content = random.Random(seed), BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["Lot", "Unit price"])
        for row, lot in enumerate(LOTS * copies, 1):
            sheet.write_row(row, 0, [lot, prices.randint(10_000, 99_999) / 100])
    return content.getvalue()


def send(bidder: Tender, sheet: bytes) -> None:
    bidder.post(sheet, replace="all").raise_for_status()


def rush(service: Service) -> Iterator[Figure]:
    """Every bidder's workbook is sent in full just before the deadline, before any answer is read."""
    tender, sheets = freight_tender(service), [rate_sheet(seed) for seed in range(BIDDERS)]
    bidders = [tender.invite(f"Carrier {number}") for number in range(BIDDERS)]
    other = freight_tender(service).invite("Carrier")
    alone = median(milliseconds(send, other, sheet) for sheet in sheets[:5]) / 1000

    closes_at = tender.amend(closes_at=in_seconds(LEAD_SECONDS + 1)).json()["closes_at"]
    deadline = datetime.fromisoformat(closes_at).timestamp()
    time.sleep(deadline - LEAD_SECONDS - time.time())
    connections = [HTTPConnection(urlsplit(service.url).netloc, timeout=300) for _ in bidders]
    for connection, bidder, sheet in zip(connections, bidders, sheets, strict=True):
        connection.request("POST", f"{tender.url}/bids", sheet, dict(bidder.http.headers))
    sent = time.time()
    assert sent < deadline, "the benchmark itself was too slow to send them"

    replies = [json.load(connection.getresponse()) for connection in connections]
    answered = time.time() - sent
    received = [datetime.fromisoformat(one["receipt"]["received_at"]) for one in replies if "receipt" in one]
    name = (
        f"Workbooks of {len(LOTS)} rates that counted, all sent {deadline - sent:.1f} s before the deadline"
    )
    is_whole = len(received) == BIDDERS and tender.get()["counts"]["bids"] == BIDDERS * len(LOTS)
    yield Figure(name, len(received), "uploads", BIDDERS, "those sent", "all", is_whole)
    print(
        f"The last receipt's time is {max(received).timestamp() - sent:.2f} s after the last byte was sent."
    )
    name = "Until the last of them was answered"
    yield Figure(name, answered, "s", BIDDERS * alone, "sending them one by one", "none", True)


def crowding(service: Service) -> Iterator[Figure]:
    """The slowest of ten sheets, sent while each load is repeated without a pause."""
    tender, elsewhere = freight_tender(service), freight_tender(service)
    bidder, rival, stranger = tender.invite("Acme"), tender.invite("Rival"), elsewhere.invite("Stranger")
    misspelt = "lot,unit price\n" + "".join(f"{lot.replace('depot', 'dpot')},5\n" for lot in LOTS[:160])
    many_goods = b"goods 1900000\nbids 1\ndummy 0\n0 1 0 #\n"
    large = rate_sheet(0, copies=100)

    def validate_large() -> None:
        rival.http.post(f"{tender.url}/validate", content=large)

    loads: dict[str, tuple[int, Callable[[], object]]] = {
        "twelve uploads with misspelt lots, by another tenant": (
            12,
            lambda: elsewhere.post(misspelt.encode()),
        ),
        "the same by its bidder": (12, lambda: stranger.post(misspelt.encode())),
        "a rival's files that declare 1,900,000 goods": (4, lambda: rival.post(many_goods)),
        "a rival validating four workbooks of 50,000 rates": (4, validate_large),
    }
    sheet = rate_sheet(1)
    alone = median(milliseconds(send, bidder, sheet) for _ in range(5))
    for name, (at_once, request) in loads.items():
        value = beside(request, at_once, lambda: max(milliseconds(send, bidder, sheet) for _ in range(10)))
        met = value <= TARGET_MILLISECONDS
        title = f"A sheet of {len(LOTS)} rates beside {name}"
        yield Figure(title, value, "ms", alone, "its time alone", str(TARGET_MILLISECONDS), met)


def beside(request: Callable[[], object], at_once: int, measure: Callable[[], float]) -> float:
    is_over = threading.Event()

    def repeat() -> None:
        while not is_over.is_set():
            with suppress(httpx.TimeoutException):
                request()

    with ThreadPoolExecutor(at_once) as threads:
        loads = [threads.submit(repeat) for _ in range(at_once)]
        try:
            time.sleep(0.5)
            value = measure()
        finally:
            is_over.set()
    for load in loads:
        load.result()
    return value
