from datetime import date, datetime, time

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core import clock
from apps.core.codes import require_free_code
from apps.core.models import Record
from apps.core.numbering import next_number
from apps.core.refusals import Refusal
from apps.core.sentences import translated
from apps.standards.models import PermeationTube, Standard
from gcsulfur.compounds import Catalogue
from gcsulfur.errors import InputError

_YEARS = range(1970, 2200)


def new_code(model: type[Record], code: str, prefix: str) -> str:
    if not code:
        return next_number(model, prefix + "-{n:3}")
    require_free_code(model, code)
    return code


def compound_code(compounds: Catalogue, name: str, field: str) -> str:
    try:
        return compounds[name].code
    except InputError as error:
        cause = translated(str(error))
        raise Refusal.invalid(field, cause.removesuffix(".") + ("" if cause.endswith("?") else ".")) from None


def expiry_of(day: date | None) -> datetime | None:
    """Fixed when entered, so that a later change of the laboratory's zone moves no expiry."""
    if day and day.year not in _YEARS:
        raise Refusal.invalid("expires_on", _("The year %d cannot be right. Leave it empty for no expiry.") % day.year)
    return timezone.make_aware(datetime.combine(day, time(23, 59, 59))) if day else None


def by_now(at: datetime | None) -> datetime:
    """A form lets a time run a little ahead of our clock, but what is recorded has happened."""
    return min(at or clock.now(), clock.now())


def require_open(record: Standard | PermeationTube) -> None:
    if not record.is_open:
        values = {"record": record, "status": record.get_status_display().lower()}
        raise Refusal("closed", _("%(record)s is %(status)s.") % values)


def require_kind(standard: Standard, *kinds: Standard.Kind) -> None:
    if standard.kind not in kinds:
        values = {"standard": standard, "kind": standard.get_kind_display().lower()}
        raise Refusal("wrong_kind", _("This does not apply to %(standard)s, which is a %(kind)s.") % values)
