"""How soon `bidpack serve` answers when no kernel has been compiled.

    python -m benchmarks.cold_start

Exits with 1 if the examples take more than 5 s.
"""

import os
import tempfile
import time
from pathlib import Path

from tests.app.calls import ROOT, solved
from tests.service import Service

TARGET_SECONDS = 5
AUCTIONS = ("freight.json", "harbour.json", "harbour.xlsx", "spectrum.json", "tender.xlsx", "vineyard.csv")


def main() -> int:
    examples = [ROOT / "examples" / name for name in AUCTIONS]
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NUMBA_CACHE_DIR"] = str(Path(folder) / "numba")
        started = time.perf_counter()
        with Service(folder, workers=2) as service:
            print(f"Ready after {time.perf_counter() - started:.1f} s")
            for path in examples:
                assert solved(service.http, path.read_bytes())["status"] == "succeeded"
                seconds = time.perf_counter() - started
                print(f"{path.name} solved after {seconds:.1f} s")
    return int(seconds > TARGET_SECONDS)


if __name__ == "__main__":
    raise SystemExit(main())
