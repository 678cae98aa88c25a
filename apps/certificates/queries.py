"""What other apps may ask about certificates."""

from django.db.models import Exists, OuterRef, Prefetch, Q, QuerySet

from apps.certificates.models import Certificate, Withdrawal
from apps.samples.models import Sample

# Not `withdrawal=None`: PostgreSQL expects next to nothing of an outer join's empty rows, and then sorts them all.
_NOT_WITHDRAWN = ~Q(Exists(Withdrawal.objects.filter(certificate=OuterRef("pk"))))
_NOT_REPLACED = ~Q(Exists(Certificate.objects.filter(replaces=OuterRef("pk"))))
_WITH_STATUS: dict[str, Q] = {
    Certificate.Status.CURRENT: _NOT_WITHDRAWN & _NOT_REPLACED,
    Certificate.Status.SUPERSEDED: _NOT_WITHDRAWN
    & Q(pk__in=Certificate.objects.filter(replaces__isnull=False).values("replaces")),
    Certificate.Status.WITHDRAWN: Q(pk__in=Withdrawal.objects.values("certificate")),
}


def certificates() -> QuerySet[Certificate]:
    """Ready for a list: with status, client and samples' numbers, and without the long content."""
    joined = Certificate.objects.select_related("client", "pdf", "withdrawal", "replaced_by")
    numbers = Prefetch("samples", Sample.objects.only("number"))
    return joined.defer("content_text", "replaced_by__content_text").prefetch_related(numbers)


def certificates_in_full() -> QuerySet[Certificate]:
    """With all that the API says of each. Joined, these would take PostgreSQL longer to plan than to fetch."""
    replaces = Prefetch("replaces", Certificate.objects.defer("content_text"))
    return certificates().prefetch_related("run", "signature", "withdrawal__signature", replaces)


def with_status(records: QuerySet[Certificate], status: str) -> QuerySet[Certificate]:
    return records.filter(_WITH_STATUS[status])


def current_certificates() -> QuerySet[Certificate]:
    return with_status(certificates(), Certificate.Status.CURRENT)
