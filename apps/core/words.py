"""Text as it is searched: letter case and accents do not count, on either database."""

import re
import unicodedata

MAX_WORD_LENGTH = 40
# Letters with a stroke have no decomposition in Unicode.
_STROKED = str.maketrans("đłøħı", "dlohi")
_IDEOGRAPH = "\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(rf"[{_IDEOGRAPH}]|\d+|[^\W\d_{_IDEOGRAPH}]+")


def search_words(text: str) -> list[str]:
    """Runs of letters and runs of digits, the latter without leading zeros, so that 123 finds S-00123."""
    decomposed = unicodedata.normalize("NFKD", text.casefold()).translate(_STROKED)
    plain = "".join(letter for letter in decomposed if not unicodedata.combining(letter))
    return list(dict.fromkeys((word.lstrip("0") or "0")[:MAX_WORD_LENGTH] for word in _WORD.findall(plain)))


def storable(text: str) -> str:
    """Text from a file, less what a database cannot hold."""
    return text.replace("\x00", "").encode("utf-8", "replace").decode("utf-8")
