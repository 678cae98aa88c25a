"""How much a file may hold. Each limit is far above real use, and is checked before the memory is taken."""

from gcsulfur.errors import InputError
from gcsulfur.words import marked as _

MAX_FILE_BYTES = 64 * 2**20
MAX_TRACE_POINTS = 2_000_000
MAX_FILE_POINTS = 10_000_000
MAX_LINES = 2_500_000
MAX_CELLS = 6_000_000
MAX_COLUMNS = 1_000
MAX_PEAKS = 20_000
MAX_CHANNELS = 64
MAX_INJECTIONS = 1_000
MAX_MEMBERS = 5_000
MAX_EXPANDED_BYTES = 256 * 2**20
MAX_BUNDLE_BYTES = 1024 * 2**20
MAX_REPORT_BYTES = 16 * 2**20
MAX_REPORT_PARTS = 500_000


def refuse_above(limit: int, count: int, what: str) -> None:
    if count > limit:
        raise InputError(_("more than the limit of {limit:,} {WHAT}", limit=limit, WHAT=what))


def refuse_larger(limit: int, size: int, what: str = "") -> None:
    if size > limit:
        raise InputError(_("larger than the limit of {SIZE}", SIZE=f"{limit // 2**20} MiB {what}".rstrip()))
