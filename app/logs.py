"""One line for each event, as JSON or as text."""

import json
import logging
import sys
import traceback
from datetime import UTC, datetime
from typing import Any

from app.settings import Settings

_STANDARD = {*vars(logging.makeLogRecord({})), "message", "asctime", "taskName", "color_message"}


def configure_logging(settings: Settings) -> None:
    as_text = settings.log_format == "text" or (settings.log_format == "auto" and sys.stderr.isatty())
    handler = logging.StreamHandler()
    handler.setFormatter(_TextFormatter() if as_text else _JsonFormatter())
    # Libraries stay at warnings whatever the level: their debug output is not ours to vouch for.
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("rq.worker").setLevel(logging.WARNING)
    logging.getLogger("python_multipart").setLevel(logging.CRITICAL)
    logging.getLogger("bidpack").setLevel(settings.log_level.upper())


def _details(record: logging.LogRecord) -> dict[str, Any]:
    details = {name: value for name, value in vars(record).items() if name not in _STANDARD}
    if record.exc_info and record.exc_info[0]:
        # An exception's text can quote a bid, so only its type and its frames are logged.
        frames = traceback.extract_tb(record.exc_info[2])
        details["exception"] = record.exc_info[0].__name__
        details["stack"] = [f"{frame.filename}:{frame.lineno} in {frame.name}" for frame in frames]
    return details


class _JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "message": record.getMessage(),
        }
        return json.dumps(entry | _details(record), default=str)


class _TextFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        details = (f"{name}={json.dumps(value, default=str)}" for name, value in _details(record).items())
        return " ".join(
            (self.formatTime(record, "%H:%M:%S"), f"{record.levelname:7}", record.getMessage(), *details)
        )
