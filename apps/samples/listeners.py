from collections.abc import Iterator, Sequence

from django.db.models import OuterRef, Subquery
from django.utils.translation import gettext as _

from apps.core import audit
from apps.core.models import AuditEvent, Record
from apps.methods.models import MethodVersion
from apps.samples.models import CustodyEvent, Sample
from apps.samples.queries import running_clocks
from apps.samples.services.studies import reset_clocks


@audit.listens_to("method_version.created", "method_version.retired")
def follow_the_holding_times(event: AuditEvent, records: Sequence[Record]) -> None:
    methods = {record.method for record in records if isinstance(record, MethodVersion)}
    reset_clocks(None, running_clocks().filter(method__in=methods, stability_study=None), event.summary)


@audit.verifier
def chains_are_unbroken() -> Iterator[str]:
    before = CustodyEvent.objects.filter(sample=OuterRef("sample"), sequence=OuterRef("sequence") - 1)
    later = CustodyEvent.objects.filter(sequence__gt=1).annotate(previous=Subquery(before.values("accepted_by")))
    for sample_id, sequence, released_by, previous in later.values_list(
        "sample", "sequence", "released_by", "previous"
    ).iterator():
        if previous != released_by:
            words = {"sample": Sample.objects.get(pk=sample_id), "link": sequence}
            yield _("The custody of %(sample)s is broken before link %(link)d.") % words
