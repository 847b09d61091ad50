"""The round trip of a job of 100 bids, beside that of an earlier commit.

    python -m benchmarks.round_trip [COMMIT]

Both serve at once and take turns, so that the machine's drift touches them alike. The default is release 1.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.figures import milliseconds
from benchmarks.service import small_auctions, solve_over_http
from tests.app.calls import ROOT
from tests.service import Service

RELEASE_1 = "947a229"
ROUNDS = 10
TARGET = 1.3


class EarlierService(Service):
    """Runs the code in `tree`, and so do its children."""

    def __init__(self, folder: Path, tree: Path) -> None:
        self._tree = tree
        super().__init__(folder, workers=2)

    def start(self) -> None:
        self._options["env"]["PYTHONPATH"] = str(self._tree)
        super().start()


def check_out(commit: str, tree: Path) -> None:
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
    subprocess.run(["tar", "-x"], input=archive, cwd=tree, check=True)
    subprocess.run([sys.executable, "-c", "import bidpack.solving as s; s.warm_up()"], cwd=tree, check=True)


def compare(tree: Path, folder: Path) -> tuple[float, float]:
    """The medians, in milliseconds, of this tree and of the other."""
    with Service(folder / "now", workers=2) as now, EarlierService(folder / "then", tree) as then:
        times = [
            [milliseconds(solve_over_http, service.http, body) for service in (now, then)]
            for body in small_auctions() * ROUNDS
        ]
    ours, theirs = map(median, zip(*times, strict=True))
    return ours, theirs


def main() -> int:
    commit = sys.argv[1] if len(sys.argv) > 1 else RELEASE_1
    with tempfile.TemporaryDirectory() as tree, tempfile.TemporaryDirectory() as folder:
        check_out(commit, Path(tree))
        ours, theirs = compare(Path(tree), Path(folder))
    print(f"Post to result, median: {ours:.1f} ms, {ours / theirs:.2f} times {commit}'s {theirs:.1f} ms")
    return int(ours > TARGET * theirs)


if __name__ == "__main__":
    raise SystemExit(main())
