import zlib
from typing import Any

from django.db import models


class CompressedText(models.TextField):
    """Long, repetitive text such as JSON: a `str` in Python, and a zlib stream of its UTF-8 in the database."""

    def get_internal_type(self) -> str:
        return "BinaryField"

    def get_db_prep_value(self, value: Any, connection: Any, prepared: bool = False) -> Any:
        text = super().get_db_prep_value(value, connection, prepared)
        return None if text is None else connection.Database.Binary(zlib.compress(text.encode()))

    def from_db_value(self, stored: Any, _expression: Any, _connection: Any) -> str | None:
        if stored is None or isinstance(stored, str):
            return stored
        try:
            return zlib.decompress(stored).decode()
        except (zlib.error, UnicodeDecodeError):
            # Overwritten from outside. Verification has to read on, and then finds that its hash no longer fits.
            return bytes(stored).decode(errors="replace")
