import json
from functools import cached_property
from typing import Any

from django.conf import settings as django_settings
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.models import Record
from apps.core.sentences import translated
from apps.instruments.models import Instrument
from apps.methods.models.compound import Compound
from gcsulfur.methods import METHODS, Method
from gcsulfur.results import Modification
from gcsulfur.run import Settings


def method_choices() -> list[tuple[str, str]]:
    """Models take the function itself, so that a new method needs no migration."""
    return [(code, code) for code in METHODS]


class MethodVersion(Record):
    """A test method as one instrument runs it. Its content never changes: a change is the next version."""

    class Status(models.TextChoices):
        CURRENT = "current", _("Current")
        SUPERSEDED = "superseded", _("Superseded")
        RETIRED = "retired", _("Retired")

    instrument = models.ForeignKey(
        Instrument, models.PROTECT, verbose_name=_("instrument"), related_name="method_versions"
    )
    method = models.CharField(_("method"), max_length=20, choices=method_choices)
    version = models.PositiveIntegerField(_("version"))
    name = models.CharField(_("name"), max_length=120, blank=True, help_text=_("Your own, such as a procedure's."))
    preset = models.CharField(_("preset"), max_length=40, editable=False)
    settings_text = models.TextField(editable=False)
    retention_text = models.TextField(editable=False)
    previous = models.OneToOneField(
        "self", models.PROTECT, null=True, verbose_name=_("version before"), related_name="next", editable=False
    )
    reason = models.TextField(_("reason"), blank=True, editable=False)
    author = models.ForeignKey(
        django_settings.AUTH_USER_MODEL, models.PROTECT, verbose_name=_("made by"), related_name="+", editable=False
    )
    status = models.CharField(_("status"), max_length=12, choices=Status.choices, default=Status.CURRENT)

    searched = ("method", "instrument.code", "name")
    frozen_fields = (
        "instrument",
        "method",
        "version",
        "name",
        "preset",
        "settings_text",
        "retention_text",
        "previous",
        "reason",
        "author",
    )

    class Meta:
        verbose_name = _("method version")
        verbose_name_plural = _("method versions")
        constraints = [
            models.UniqueConstraint(fields=["instrument", "method", "version"], name="method_version_number"),
            models.UniqueConstraint(
                fields=["instrument", "method"], condition=models.Q(status="current"), name="one_current_method_version"
            ),
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def title(self) -> str:
        words = {"method": self.method, "instrument": self.instrument.code, "version": self.version}
        return gettext("%(method)s on %(instrument)s, version %(version)d") % words

    @property
    def is_current(self) -> bool:
        return self.status == self.Status.CURRENT

    @property
    def definition(self) -> Method:
        return METHODS[self.method]

    @property
    def settings(self) -> dict[str, Any]:
        """A run file's `settings`, with the defaults written out so that an upgrade cannot move them."""
        return json.loads(self.settings_text)

    @cached_property
    def parsed_settings(self) -> Settings:
        return Settings.model_validate(self.settings)

    @property
    def retention_min(self) -> dict[str, float]:
        return json.loads(self.retention_text)

    @property
    def modifications(self) -> list[Modification]:
        return self.definition.modifications(self.parsed_settings)

    @property
    def is_modified(self) -> bool:
        return bool(self.modifications)

    @property
    def preset_label(self) -> str:
        chosen = (preset for preset in self.definition.presets if preset.key == self.preset)
        return next((f"{translated(preset.label)} ({translated(preset.clause)})" for preset in chosen), "")

    def run_file_keys(self) -> dict[str, Any]:
        keys = {"method": self.method, "settings": self.settings, "retention_min": self.retention_min}
        added = [compound.run_file_entry() for compound in Compound.added()]
        return {**keys, "compounds": added} if added else keys
