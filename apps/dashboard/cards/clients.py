"""What a client's user sees: their own samples and certificates."""

from typing import Any

from django.db.models import Prefetch, QuerySet
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy

from apps.accounts.models import User
from apps.certificates.models import Certificate
from apps.core.conventions import date_text
from apps.core.models import Record
from apps.core.roles import Role
from apps.core.web.registry import resource_for
from apps.dashboard.cards._card import Item, Topic, joined
from apps.samples.models import Sample

_CLIENTS = frozenset({Role.CLIENT})
_SAMPLE_TONES: dict[str, str] = {"received": "note", "analysed": "note", "reported": "good", "rejected": "bad"}


def _newest_visible(model: type[Record], actor: User) -> QuerySet[Any]:
    resource = resource_for(model)
    return resource.visible_to(actor).order_by("-pk") if resource else model._default_manager.none()


def _newest_certificates(actor: User) -> QuerySet[Any]:
    named = Prefetch("samples", Sample.objects.only("number", "client_reference").order_by("pk"))
    return _newest_visible(Certificate, actor).prefetch_related(None).prefetch_related(named)


def _sample(sample: Sample) -> Item:
    detail = joined(sample.client_reference, sample.sampling_point and sample.sampling_point.name, sample.method)
    return Item(sample, detail, sample.get_status_display(), _SAMPLE_TONES.get(sample.status, "quiet"))


def _certificate(certificate: Certificate) -> Item:
    tone = "good" if certificate.status == Certificate.Status.CURRENT else "warn"
    samples = ", ".join(sample.client_reference or sample.number for sample in certificate.samples.all())
    detail = joined(date_text(certificate.issued_at), Truncator(samples).chars(60))
    return Item(certificate, detail, certificate.get_status_display(), tone)


TOPICS = (
    Topic(
        "own_samples",
        gettext_lazy("Your latest samples"),
        _CLIENTS,
        lambda actor: _newest_visible(Sample, actor),
        _sample,
        "samples",
    ),
    Topic(
        "own_certificates",
        gettext_lazy("Your latest certificates"),
        _CLIENTS,
        _newest_certificates,
        _certificate,
        "certificates",
    ),
)
