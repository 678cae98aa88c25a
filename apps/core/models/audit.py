import hashlib
import json
from collections.abc import Iterable
from datetime import UTC

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core import clock
from apps.core.models.record import PAGE_PATHS, Record, address_of


class Origin(models.TextChoices):
    PAGE = "page", _("Page")
    API = "api", _("API")
    WORKER = "worker", _("Worker")
    COMMAND = "command", _("Command")


class AuditEvent(Record):
    """One link of the chain. Its id is its place: 1, 2, 3 and so on, with no gaps."""

    at = models.DateTimeField(_("when"), default=clock.now)
    actor = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, verbose_name=_("user"), db_index=False
    )
    actor_name = models.CharField(_("who"), max_length=300)
    origin = models.CharField(_("origin"), max_length=10, choices=Origin.choices)
    action = models.CharField(_("action"), max_length=80)
    summary = models.TextField(_("what"))
    changes = models.JSONField(_("changes"), default=list)
    reason = models.TextField(_("reason"), blank=True)
    previous_hash = models.CharField(_("previous hash"), max_length=64)
    hash = models.CharField(_("hash"), max_length=64)

    searched = ("summary", "reason", "actor_name")
    append_only = True

    class Meta:
        verbose_name = _("audit event")
        verbose_name_plural = _("audit trail")
        indexes = [models.Index(fields=[name, "id"]) for name in ("at", "actor", "origin", "action")]

    def __str__(self) -> str:
        return str(_("Event %s") % self.pk)

    @property
    def changes_in_words(self) -> str:
        return "; ".join(
            f"{change['field']}: {change['old'] or '—'} → {change['new'] or '—'}" for change in self.changes
        )

    def compute_hash(self, subjects: Iterable["AuditSubject"]) -> str:
        content = [
            self.previous_hash,
            self.pk,
            self.at.astimezone(UTC).isoformat(timespec="microseconds"),
            self.actor_id,
            self.actor_name,
            self.origin,
            self.action,
            self.summary,
            self.changes,
            self.reason,
            sorted([subject.kind, subject.record_id, subject.label] for subject in subjects),
        ]
        return hashlib.sha256(json.dumps(content, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


class AuditSubject(models.Model):
    """A record that an event touched, under the name it had then."""

    event = models.ForeignKey(AuditEvent, models.PROTECT, related_name="subjects")
    kind = models.CharField(max_length=80)
    record_id = models.BigIntegerField()
    label = models.TextField()

    append_only = True

    class Meta:
        indexes = [models.Index(fields=["kind", "record_id", "event"])]

    def __str__(self) -> str:
        return self.label

    def get_absolute_url(self) -> str:
        path = PAGE_PATHS.get(self.kind)
        return address_of(f"{path}:detail", self.record_id) if path else ""
