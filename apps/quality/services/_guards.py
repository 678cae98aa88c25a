from datetime import date

from django.utils.translation import gettext as _

from apps.core.refusals import Refusal


def require_period(first_day: date, last_day: date | None) -> None:
    if last_day is not None and last_day < first_day:
        raise Refusal.invalid("last_day", _("The last day is before the first."))
