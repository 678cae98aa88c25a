"""What other apps may ask about instruments."""

from datetime import datetime, timedelta

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core import clock
from apps.core.refusals import Refusal
from apps.instruments.models import Instrument, Maintenance, MaintenanceTask
from gcsulfur.formats import ReadOptions

DUE_SOON_DAYS = 14


def last_maintenance(instrument: Instrument, before: datetime | None = None) -> Maintenance | None:
    """The latest work finished up to a time. No linearity confirmed before it still holds."""
    done = instrument.maintenance.filter(is_void=False, at__lte=before or clock.now())
    return done.order_by("-at", "-pk").first()


def maintenance_due(within_days: int = DUE_SOON_DAYS) -> QuerySet[MaintenanceTask]:
    """Tasks that are overdue or soon due on the instruments in service, the most pressing first."""
    tasks = MaintenanceTask.objects.filter(is_active=True, instrument__in_service=True).select_related("instrument")
    return tasks.filter(due_on__lte=clock.today() + timedelta(days=within_days)).order_by("due_on", "pk")


def read_options(instrument: Instrument) -> ReadOptions:
    """How to read its files. Its clock is in the laboratory's zone unless it names another."""
    return ReadOptions.from_json({"time_zone": timezone.get_current_timezone_name(), **instrument.read_options})


def require_in_service(instrument: Instrument) -> None:
    if not instrument.in_service:
        message = _("%(instrument)s is out of service: %(reason)s")
        raise Refusal(
            "out_of_service",
            message % {"instrument": instrument, "reason": instrument.out_of_service_reason},
            _("Return it to service, or use another instrument."),
        )
