"""Where the service's Redis is, and the files of the embedded one."""

import os
from hashlib import sha256
from pathlib import Path
from urllib.parse import quote

from app.settings import Settings

_MAX_SOCKET_PATH = 100


def redis_url_of(settings: Settings) -> str:
    """The Redis that was asked for, or else the data folder's."""
    return settings.redis_url or f"unix://{quote(str(socket_path(settings)))}"


def data_folder(settings: Settings) -> Path:
    return settings.data_dir.expanduser().resolve()


def socket_path(settings: Settings) -> Path:
    path = data_folder(settings) / "valkey.sock"
    if len(os.fsencode(path)) <= _MAX_SOCKET_PATH:
        return path
    # Not $TMPDIR: every command must find the same socket, and that can be as long.
    return Path(f"/tmp/bidpack-{os.getuid()}") / f"{sha256(os.fsencode(path)).hexdigest()[:24]}.sock"
