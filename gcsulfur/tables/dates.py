"""Dates and times in their many spellings. Lenient parsers swap day and month without a word; this one says so."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from typing import Literal
from zoneinfo import ZoneInfo

from gcsulfur.errors import InputError
from gcsulfur.tables.text import excerpt
from gcsulfur.words import marked as _

DateOrder = Literal["dmy", "mdy", "ymd"]

# English, German, French, Spanish, Italian, Portuguese, Dutch and Scandinavian, without accents.
_MONTH_NAMES = (
    "january januar janvier enero gennaio janeiro januari janner",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt marts",
    "april avril abril aprile",
    "may mai mayo maggio maio mei maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro desember",
)
_WEEKDAY = re.compile(r"^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b[.,]* ?")
_OFFSET = r"(?P<zone>z|(?:utc|gmt)|(?:utc|gmt)? ?(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d))?)?"
_CLOCK = re.compile(
    r"(?P<day>.+?)(?:,? at |,? |(?<=\d)[t_,])(?P<hour>\d\d?)(?:[:h.](?P<minute>\d\d)"
    r"(?:[:.](?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?|(?= ?[ap]\.? ?m))"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)? ?" + _OFFSET
)
_COMPACT = re.compile(
    r"(?P<day>\d{8})[t_ ]?(?P<hour>\d\d)(?P<minute>\d\d)(?P<second>\d\d)?(?:\.(?P<fraction>\d+))? ?" + _OFFSET
)
_DIGITS = re.compile(r"(\d{1,4}) ?([-/. ]) ?(\d\d?) ?\2 ?(\d{1,4})\.?")
_ORDER_NAMES = {"dmy": _("day/month/year"), "mdy": _("month/day/year"), "ymd": _("year/month/day")}


class AmbiguousDate(InputError):
    """A date such as 03/04/2026, when nothing says whether the day or the month comes first."""


def parse_datetime(text: str, date_order: DateOrder | None = None, *, require_time: bool = False) -> datetime:
    """The time as written: with its offset if it has one, else naive. A date alone is midnight, unless refused."""
    day_text, clock = _split(text)
    readings = _readings(day_text)
    if not readings:
        raise InputError(_("{text} is not a date; write it like 2026-03-02 08:20", text=excerpt(text)))
    if clock is None and require_time:
        raise InputError(_("{text} has no time of day; write it like 2026-03-02 08:20", text=excerpt(text)))
    if None in readings:
        day = readings[None]
    elif date_order in readings:
        day = readings[date_order]
    elif date_order and (date_order != "ymd" or "ymd" in readings):
        raise InputError(
            _("{text} is not a date in the order {ORDER}", text=excerpt(text), ORDER=_ORDER_NAMES[date_order])
        )
    else:
        # No locale puts the month first between dots, and a two-digit year comes first only when that is set.
        days = sorted({day for order, day in readings.items() if order in _usual_orders(day_text, readings)})
        if not days:
            raise InputError(_("{text} is not a date; write it like 2026-03-02 08:20", text=excerpt(text)))
        if len(days) > 1:
            first, second = (f"{day.day} {day:%B} {day.year}" for day in days)
            raise AmbiguousDate(
                _(
                    "{text} could be {first} or {second}; set the day/month order",
                    text=excerpt(text),
                    first=first,
                    second=second,
                )
            )
        day = days[0]
    return datetime.combine(day, clock or time())


def detect_date_order(texts: Iterable[str]) -> DateOrder | None:
    """The order shown by those of a file's dates that can be read only one way, if they all agree."""
    shown = set()
    for text in texts:
        try:
            orders = _readings(_split(text)[0]).keys() & {"dmy", "mdy"}
        except InputError:
            continue
        if len(orders) == 1:
            shown |= orders
    return shown.pop() if len(shown) == 1 else None


def localize(moment: datetime, zone: str | tzinfo) -> datetime:
    """Give a naive time the offset its zone had then. A time that the clocks skipped or repeated is refused."""
    if moment.tzinfo is not None:
        return moment
    place = ZoneInfo(zone) if isinstance(zone, str) else zone
    before, after = (moment.replace(tzinfo=place, fold=fold).utcoffset() or timedelta() for fold in (0, 1))
    if before != after:
        happened = _("came twice") if before > after else _("never came")
        raise InputError(
            _(
                "{moment} {HAPPENED} in {place}, as the clocks changed; give its UTC offset",
                moment=f"{moment:%Y-%m-%d %H:%M}",
                HAPPENED=happened,
                place=place,
            )
        )
    # A fixed offset, because Python subtracts two times of one zone by the wall clock.
    return moment.replace(tzinfo=timezone(before))


def _usual_orders(day_text: str, readings: dict[DateOrder | None, date]) -> tuple[str, ...]:
    return ("dmy",) if "." in day_text and "dmy" in readings else ("dmy", "mdy")


def _split(text: str) -> tuple[str, time | None]:
    if len(text) > 100:
        return "", None
    plain = unicodedata.normalize("NFKD", text.replace("−", "-")).casefold()
    plain = re.sub(r"(\d+)年 ?(\d+)月 ?(\d+)日 ?", r"\1-\2-\3 ", plain)
    plain = _WEEKDAY.sub("", " ".join("".join(c for c in plain if not unicodedata.combining(c)).split()))
    match = _COMPACT.fullmatch(plain) or _CLOCK.fullmatch(plain)
    if not match or not _readings(match["day"]):
        return plain, None
    try:
        return match["day"], _clock(match.groupdict())
    except ValueError:
        raise InputError(_("{text} has an impossible time of day or offset", text=excerpt(text))) from None


def _clock(parts: dict[str, str]) -> time:
    hour = int(parts["hour"])
    if half := parts.get("half"):
        if hour > 12 and half == "a":
            raise ValueError(hour)
        hour = hour if hour > 12 else hour % 12 + 12 * (half == "p")
    zone = UTC if parts["zone"] else None
    if parts["sign"]:
        offset = timedelta(hours=int(parts["hours"]), minutes=int(parts["minutes"] or 0))
        zone = timezone(-offset if parts["sign"] == "-" else offset)
    microsecond = int((parts["fraction"] or "")[:6].ljust(6, "0"))
    return time(hour, int(parts["minute"] or 0), int(parts["second"] or 0), microsecond, zone)


def _readings(text: str) -> dict[DateOrder | None, date]:
    """Each order in which the text is a date. The key is None when the spelling leaves no choice."""
    spellings: dict[DateOrder | None, tuple[str, str, str]] = {}
    if re.fullmatch(r"\d{8}", text):
        spellings[None] = text[:4], text[4:6], text[6:]
    elif match := _DIGITS.fullmatch(text):
        first, _, second, third = match.groups()
        if len(first) == 4:
            spellings[None] = first, second, third
        else:
            spellings = {"dmy": (third, second, first), "mdy": (third, first, second), "ymd": (first, second, third)}
    else:
        text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b|\b(?:of|de)\b", "", text)
        words, numbers = re.findall(r"[^\W\d]+", text), re.findall(r"\d+", text)
        if len(words) == 1 and len(numbers) == 2 and not re.search(r"[^\w ,./-]", text):
            year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
            spellings[None] = year, str(_month(words[0])), day
    return {order: found for order, parts in spellings.items() if (found := _date(*parts))}


def _month(word: str) -> int:
    months = [n for n, names in enumerate(_MONTH_NAMES, 1) if any(name.startswith(word) for name in names.split())]
    return months[0] if len(word) >= 3 and len(months) == 1 else 0


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000
    try:
        return date(century + int(year), int(month), int(day)) if century + int(year) >= 1000 else None
    except ValueError:
        return None
