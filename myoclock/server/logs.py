"""Structured logs: one JSON object a line, on stderr."""

import json
import logging
import traceback
from datetime import UTC, datetime
from pathlib import Path

# These quote addresses, payloads or message contents below the level of a warning.
_TALKATIVE = ("aiohttp.access", "aiokafka", "faust", "mode", "mqtt", "asyncio")


class JsonFormatter(logging.Formatter):
    """Of an exception it keeps the kind and the stack. Its text may quote health data."""

    def format(self, record: logging.LogRecord) -> str:
        entry: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
        }
        if record.exc_info and (error := record.exc_info[1]):
            if record.name == "asyncio":  # Its further lines quote the exception.
                entry["message"] = record.getMessage().partition("\n")[0]
            entry["error"] = type(error).__name__
            entry["stack"] = [
                f"{Path(frame.filename).name}:{frame.lineno} {frame.name}"
                for frame in traceback.extract_tb(error.__traceback__)
            ]
        return json.dumps(entry)


def log_as_json(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(level=level.upper(), handlers=[handler], force=True)
    for name in _TALKATIVE:
        logging.getLogger(name).setLevel(max(logging.WARNING, logging.root.level))
