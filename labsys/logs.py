"""Logs go to standard error, as plain lines for a person or as one JSON object a line for a collector."""

import json
import logging
from datetime import UTC, datetime
from typing import Any

from django.core.exceptions import ImproperlyConfigured

from labsys import environment

_FIELDS = ("request_id", "method", "route", "status_code", "duration_ms")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            **{name: getattr(record, name) for name in _FIELDS if hasattr(record, name)},
        }
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry, default=str)


def configuration() -> dict[str, Any]:
    style = environment.text("LABSYS_LOG_FORMAT", "text").lower()
    if style not in {"text", "json"}:
        raise ImproperlyConfigured(f"LABSYS_LOG_FORMAT must be text or json, not {style!r}.")
    level = environment.text("LABSYS_LOG_LEVEL", "info" if style == "json" else "warning").upper()
    if level not in {"DEBUG", "INFO", "WARNING", "ERROR"}:
        raise ImproperlyConfigured(f"LABSYS_LOG_LEVEL must be debug, info, warning or error, not {level.lower()!r}.")
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {
            "text": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"},
            "json": {"()": JsonFormatter},
        },
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": style}},
        "root": {"handlers": ["stderr"], "level": level},
        "loggers": {
            "django": {"handlers": [], "level": level},
            # A refusal is an ordinary answer, and the request log has its status.
            "django.request": {"level": "ERROR"},
            "waitress.queue": {"level": "ERROR"},
        },
    }
