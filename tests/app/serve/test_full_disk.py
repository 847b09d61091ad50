import shutil
import subprocess
from contextlib import suppress

import pytest

from tests.app.calls import get, hard, post, problem, submit
from tests.service import Service, eventually

pytestmark = pytest.mark.slow


@pytest.fixture
def disk(tmp_path):
    (folder := tmp_path / "disk").mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=80m", "tmpfs", folder]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("needs the right to mount a small file system")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


def fill(disk):
    with suppress(OSError), (disk / "filler").open("ab", buffering=0) as filler:
        while True:
            filler.write(bytes(4096))


def test_a_full_disk_is_named_and_leaves_reading_and_deleting_possible(disk, tmp_path):
    with Service(tmp_path, workers=0, data_dir=disk / "data") as service:
        http = service.http
        kept, deleted = submit(http), submit(http)
        fill(disk)
        assert service.await_output(r"The disk is nearly full.*")[0].count(str(disk)) == 1
        eventually(lambda: service.redis.config_get("maxmemory")["maxmemory"] == "1")
        assert "disk" in problem(post(http, hard()), 503, "store_full")["detail"]
        assert http.delete(f"/v1/jobs/{deleted}").status_code == 204

        eventually(lambda: fill(disk) or "The disk is full" in service.log())
        service.stop()
        service.start()
        http = service.http
        problem(post(http, hard()), 503, "store_full")
        problem(http.delete(f"/v1/jobs/{kept}"), 503, "store_unavailable")
        assert get(http, kept)["status"] == "queued"
        assert "Restarting" not in service.log()

        (disk / "filler").unlink()
        eventually(lambda: post(http).status_code == 202)
