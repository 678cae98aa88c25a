"""What a file may leave unsaid, and how to ask for it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from difflib import get_close_matches
from typing import Any, Literal
from zoneinfo import ZoneInfo

from gcsulfur.errors import InputError
from gcsulfur.tables import DateOrder, DecimalMark
from gcsulfur.words import marked as _

TimeUnit = Literal["min", "s", "ms"]

CHOICES: dict[str, dict[str, str]] = {
    "date_order": {
        "dmy": _("Day first (31/12/2026)"),
        "mdy": _("Month first (12/31/2026)"),
        "ymd": _("Year first (26/12/31)"),
    },
    "decimal_mark": {".": _("Point (1,234.5)"), ",": _("Comma (1.234,5)")},
    "table_kind": {"trace": _("A detector trace, one point a row"), "peaks": _("A peak table, one peak a row")},
    "time_unit": {"min": _("Minutes"), "s": _("Seconds"), "ms": _("Milliseconds")},
}
_COLUMNS = ("time_column", "value_column", "height_column", "name_column")


@dataclass(frozen=True)
class ReadOptions:
    """An instrument's way of writing files. What a file states for itself always comes first.

    The last six are for plain tables. Columns count from 1; `value_column` holds a trace's signal or a peak's area.
    """

    time_zone: str | None = None
    date_order: DateOrder | None = None
    code_page: str = "cp1252"
    decimal_mark: DecimalMark | None = None
    table_kind: Literal["trace", "peaks"] | None = None
    time_unit: TimeUnit | None = None
    time_column: int | None = None
    value_column: int | None = None
    height_column: int | None = None
    name_column: int | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise InputError(
                    _(
                        "{name} must be one of {choices}, not {given!r}",
                        name=name,
                        choices=", ".join(map(repr, choices)),
                        given=getattr(self, name),
                    )
                )
        columns = [column for name in _COLUMNS if (column := getattr(self, name)) is not None]
        if any(type(column) is not int or column < 1 for column in columns):
            raise InputError(_("a column is given by its number, counting from 1"))
        if len(set(columns)) < len(columns):
            raise InputError(_("one column cannot hold two things; choose a different column for each"))
        try:
            if b"Az09\\x+-".decode(self.code_page, "replace") != "Az09\\x+-":
                raise LookupError
        except (LookupError, TypeError, ValueError):
            raise InputError(
                _("{code_page!r} is not a code page; use a name such as cp1252 or cp932", code_page=self.code_page)
            ) from None
        try:
            if self.time_zone is not None:
                ZoneInfo(self.time_zone)
        except (LookupError, TypeError, ValueError, OSError):
            raise InputError(
                _("{time_zone!r} is not a time zone; use a name such as Europe/Berlin", time_zone=self.time_zone)
            ) from None

    def to_json(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        defaults = asdict(ReadOptions())
        return {name: value for name, value in asdict(self).items() if value != defaults[name]}

    @classmethod
    def from_json(cls, values: Mapping[str, Any]) -> "ReadOptions":
        return cls().updated(values)

    def updated(self, values: Mapping[str, Any]) -> "ReadOptions":
        """These options with others laid over them, from JSON or a form. An empty value restores the default."""
        defaults = {field.name: field.default for field in fields(self)}
        changes: dict[str, Any] = {}
        for name, value in values.items():
            if name not in defaults:
                hints = [_("did you mean {word!r}?", word=word) for word in get_close_matches(str(name), defaults, 1)]
                raise InputError("; ".join([_("{name!r} is not a reading option", name=name), *hints]))
            if name in _COLUMNS and isinstance(value, str) and value.isdecimal() and len(value) < 6:
                value = int(value)
            changes[name] = defaults[name] if value in (None, "") else value
        return replace(self, **changes)


@dataclass(frozen=True)
class Question:
    """`option` is the field of `ReadOptions` that takes the answer; `choices` are pairs of value and label."""

    option: str
    text: str
    choices: tuple[tuple[str, str], ...]
    required: bool = True


class UnclearTable(InputError):
    """A table that can be read once its questions are answered: `options.updated({option: value})`."""

    def __init__(
        self, message: str, preview: tuple[tuple[str, ...], ...] = (), questions: tuple[Question, ...] = ()
    ) -> None:
        super().__init__(message)
        self.preview = preview
        self.questions = questions

    def to_json(self) -> dict[str, Any]:
        return {
            "message": str(self),
            "preview": [list(row) for row in self.preview],
            "questions": [{**asdict(q), "choices": [list(choice) for choice in q.choices]} for q in self.questions],
        }
