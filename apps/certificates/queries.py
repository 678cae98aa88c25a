"""What other apps may ask about certificates."""

from django.db.models import Prefetch, Q, QuerySet

from apps.certificates.models import Certificate
from apps.samples.models import Sample

_WITH_STATUS: dict[str, Q] = {
    Certificate.Status.CURRENT: Q(withdrawal=None, replaced_by=None),
    Certificate.Status.SUPERSEDED: Q(withdrawal=None, replaced_by__isnull=False),
    Certificate.Status.WITHDRAWN: Q(withdrawal__isnull=False),
}


def certificates() -> QuerySet[Certificate]:
    """Ready for a list: with status, client and samples' numbers, and without the long content."""
    related = ("client", "run", "signature", "pdf", "withdrawal__signature", "replaces", "replaced_by")
    contents = ("content_text", "replaces__content_text", "replaced_by__content_text")
    numbers = Prefetch("samples", Sample.objects.only("number"))
    return Certificate.objects.select_related(*related).defer(*contents).prefetch_related(numbers)


def with_status(records: QuerySet[Certificate], status: str) -> QuerySet[Certificate]:
    return records.filter(_WITH_STATUS[status])


def current_certificates() -> QuerySet[Certificate]:
    return with_status(certificates(), Certificate.Status.CURRENT)
