"""A `bidpack serve` for one example: on a free loopback port, with its data in a temporary folder."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# Simulated bidders that do not pause ask far more often than people do.
RAISED_LIMITS = {"max_bidder_quotes": 10_000, "max_bidder_requests": 10_000}


@contextmanager
def own_service() -> Iterator[str]:
    """Gives its URL once it is ready, and stops it however the block ends."""
    # The user's own settings could name a Redis with real auctions in it.
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("BIDPACK_")}
    limits = {f"BIDPACK_{name.upper()}": str(value) for name, value in RAISED_LIMITS.items()}
    with tempfile.TemporaryDirectory(prefix="bidpack-") as folder:
        log_path = Path(folder) / "serve.log"
        command = [sys.executable, "-P", "-m", "app", "serve", "--port", "0", "--data-dir", f"{folder}/data"]
        with log_path.open("wb") as log:
            service = subprocess.Popen(command, env=inherited | limits, stdout=log, stderr=log)
        try:
            yield _url_when_ready(service, log_path)
        finally:
            service.send_signal(signal.SIGINT)
            service.wait()


def _url_when_ready(service: subprocess.Popen[bytes], log_path: Path) -> str:
    while service.poll() is None:
        log = log_path.read_text(errors="replace")
        if ready := re.search(r"bidpack is ready\.\s+Dashboard\s+(\S+)/\n", log):
            return ready[1]
        time.sleep(0.1)
    raise SystemExit(f"The service did not start:\n{log_path.read_text(errors='replace')}")
