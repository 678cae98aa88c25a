"""Bytes into text. An encoding is never guessed from letter frequencies: that reads µg as Chinese."""

import codecs
import re

from gcsulfur import limits
from gcsulfur.errors import InputError
from gcsulfur.words import marked as _

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_NOT_TEXT = _("this is not a text file: it holds control characters")
# No Western word has four accented letters in a row, or the pairs that UTF-8 turns into.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0–—…·]{4}|[ÂÃ][\xa1-\xbf]")


class NotText(InputError):
    """The bytes are not text in any encoding."""


class WrongCodePage(InputError):
    """Text whose digits can be trusted but whose letters cannot. `text` is the best that can be made of it."""

    text = ""


def decode_text(data: bytes, code_page: str = "cp1252") -> str:
    """Decode by the byte-order mark, else as UTF-8, else in `code_page`. Every line end becomes a line feed."""
    limits.refuse_larger(limits.MAX_FILE_BYTES, len(data))
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    if not marked and b"\0" in data.rstrip(b"\0"):
        raise NotText(_NOT_TEXT)
    try:
        return tidy_text(data.decode(marked or "utf-8"))
    except UnicodeError:
        if marked:
            raise InputError(
                _("the {encoding} text is cut short or damaged", encoding=marked.removesuffix("-sig").upper())
            ) from None
    text = tidy_text(data.decode(code_page, "replace"))
    if "\ufffd" in text or (codecs.lookup(code_page).name == "cp1252" and _NOT_WESTERN.search(text)):
        error = WrongCodePage(
            _("the text is neither UTF-8 nor {code_page}; set the code page, or save it as UTF-8", code_page=code_page)
        )
        error.text = text
        raise error
    return text


def tidy_text(text: str) -> str:
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if _CONTROL.search(text):
        raise NotText(_NOT_TEXT)
    limits.refuse_above(limits.MAX_LINES, text.count("\n"), _("lines"))
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    """Mostly Latin text in UTF-16 has a zero in every other byte, and hardly any in between."""
    even, odd = data[0:2000:2], data[1:2000:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.7 * len(zeros) and letters.count(0) < 0.05 * len(letters):
            return encoding
    return None


def excerpt(text: str) -> str:
    """A cell as it is quoted in a message."""
    return repr(text if len(text) <= 40 else text[:39] + "…")
