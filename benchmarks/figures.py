"""What the service's benchmarks share: a figure beside its baseline, and running the parts."""

import argparse
import tempfile
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

from tests.service import Service


class Figure(NamedTuple):
    name: str
    value: float
    unit: str
    baseline: float
    baseline_name: str
    target: str
    met: bool

    def __str__(self) -> str:
        verdict = "met" if self.met else "MISSED"
        return (
            f"{self.name}: {self.value:.1f} {self.unit}, {self.value / self.baseline:.2f} times "
            f"{self.baseline_name} ({self.baseline:.1f}). Target {self.target}: {verdict}."
        )


def milliseconds(call: Callable[..., object], *arguments: object) -> float:
    started = time.perf_counter()
    call(*arguments)
    return 1000 * (time.perf_counter() - started)


def main(parts: dict[str, Callable[[Service], Iterator[Figure]]], manual: str | None, workers: int) -> int:
    parser = argparse.ArgumentParser(description=manual, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", help="default: all")
    names = parser.parse_args().parts or list(parts)
    if not set(names) <= set(parts):
        parser.error(f"the parts are {', '.join(parts)}")
    missed = False
    for name in names:
        with tempfile.TemporaryDirectory() as folder, Service(folder, workers=workers) as service:
            for figure in parts[name](service):
                print(figure, flush=True)
                missed |= not figure.met
    return int(missed)
