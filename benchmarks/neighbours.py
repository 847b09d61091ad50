"""What one tenant's heavy requests cost the others, each beside a baseline from the same run.

    python -m benchmarks.neighbours [batch] [bombs] [workbooks]

Starts `bidpack serve` without workers in a temporary folder. Exits with 1 if a target is missed.
"""

import gzip
import json
import time
import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO

import xlsxwriter

from benchmarks.figures import Figure, main, milliseconds
from benchmarks.generators import generate
from tests.app.calls import ROOT, submit
from tests.service import Service

BATCH = 200_000
BOMBS = 12


def samples_during(work: Callable[[], object], sample: Callable[[], float]) -> list[float]:
    samples = []
    with ThreadPoolExecutor() as threads:
        working = threads.submit(work)
        while not working.done():
            samples.append(sample())
            time.sleep(0.005)
        working.result()
    return samples


def batch(service: Service) -> Iterator[Figure]:
    body = json.dumps({"bids": generate("uniform", 10_000, BATCH).to_dict()["bids"]})
    job, sender = f"/v1/jobs/{submit(service.http)}", service.client()
    auction = service.http.post("/v1/auctions").headers["location"]

    def poll() -> float:
        urls = (job, f"{auction}/bids")
        return max(milliseconds(lambda url: service.http.get(url).raise_for_status(), url) for url in urls)

    idle = max(samples_during(lambda: time.sleep(1), poll))
    value = max(samples_during(lambda: sender.post(f"{auction}/bids", content=body).raise_for_status(), poll))
    name = f"The slowest request during a batch of {BATCH:,} bids"
    yield Figure(name, value, "ms", idle, "an idle service's", "200", value <= 200)


def bombs(service: Service) -> Iterator[Figure]:
    bomb = gzip.compress(b" " * 300 * 2**20)
    api = next(child for child in service.descendants() if "api" in child.cmdline())

    def post(_: int) -> int:
        return (
            service.client().post("/v1/jobs", content=bomb, headers={"Content-Encoding": "gzip"}).status_code
        )

    def post_all() -> None:
        with ThreadPoolExecutor(BOMBS) as threads:
            assert set(threads.map(post, range(BOMBS))) == {413}

    before = api.memory_info().rss / 2**20
    value = max(samples_during(post_all, lambda: api.memory_info().rss / 2**20))
    name = f"The API's peak during {BOMBS} gzip posts of {len(bomb) // 1000} KB"
    yield Figure(name, value, "MiB", before, "its size before", "512 MiB more", value <= before + 512)


def workbooks(service: Service) -> Iterator[Figure]:
    flooder, neighbour = (service.create_key(tenant) for tenant in ("flooder", "neighbour"))
    small, large = (ROOT / "examples" / "harbour.xlsx").read_bytes(), slow_workbook()

    def validate(key: str, body: bytes) -> None:
        service.client(key).post("/v1/validate", content=body).raise_for_status()

    alone = milliseconds(validate, neighbour, small)
    with ThreadPoolExecutor() as threads:
        flood = [threads.submit(validate, flooder, large) for _ in range(2)]
        time.sleep(1)
        value = milliseconds(validate, neighbour, small)
        assert not any(post.done() for post in flood), "the large workbooks were not slow to read"
        service.kill()  # Rather than wait for them.
    name = "A small workbook while another tenant's two take every reader"
    yield Figure(name, value, "ms", alone, "its time alone", "3000", value <= 3000)


def slow_workbook() -> bytes:
    """One bid, and then rows that are as slow to read as they are small to send."""
    plain, padded = BytesIO(), BytesIO()
    with xlsxwriter.Workbook(plain, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["bidder", "items", "price"])
        sheet.write_row(1, 0, ["Acme", "north", 8])
    padding = (b"<row>" + b"<c/>" * 12 + b"</row>") * 1_000_000
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(padded, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"</sheetData>", padding + b"</sheetData>"))
    return padded.getvalue()


if __name__ == "__main__":
    raise SystemExit(main({part.__name__: part for part in (batch, bombs, workbooks)}, __doc__, workers=0))
