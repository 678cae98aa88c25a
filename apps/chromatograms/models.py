import json
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.conventions import moment_text
from apps.core.models import CompressedText, Record, StoredFile
from apps.core.sentences import translated
from apps.instruments.models import Instrument
from gcsulfur import peaks
from gcsulfur.formats import FORMAT_NAMES
from gcsulfur.signals import Channel, VendorPeak


class Upload(Record):
    """A raw file as an instrument wrote it."""

    class Status(models.TextChoices):
        READ = "read", _("Read")
        UNCLEAR = "unclear", _("Needs an answer")
        DISCARDED = "discarded", _("Discarded")

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+", verbose_name=_("instrument"))
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+", verbose_name=_("SHA-256"))
    name = models.CharField(_("file"), max_length=255)
    format = models.CharField(_("format"), max_length=40, blank=True)
    status = models.CharField(_("status"), max_length=10, choices=Status.choices)
    question = models.JSONField(null=True, editable=False)

    searched = ("name", "instrument.code")
    frozen_fields = ("instrument", "file", "name")

    class Meta:
        verbose_name = _("uploaded file")
        verbose_name_plural = _("uploaded files")
        indexes = [models.Index(fields=["status", "id"]), models.Index(fields=["instrument", "id"])]

    def __str__(self) -> str:
        return self.name

    @property
    def format_name(self) -> str:
        return translated(FORMAT_NAMES.get(self.format, self.format))


class Chromatogram(Record):
    """One injection's worth of a file, or a peak table that was typed in."""

    class Status(models.TextChoices):
        WAITING = "waiting", _("In the inbox")
        USED = "used", _("In a run")
        DISCARDED = "discarded", _("Discarded")

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+", verbose_name=_("instrument"))
    upload = models.ForeignKey(Upload, models.PROTECT, "chromatograms", null=True, verbose_name=_("file"))
    file_index = models.PositiveIntegerField(default=0, editable=False)
    read_options = models.JSONField(default=dict, editable=False)
    name = models.CharField(_("chromatogram"), max_length=300)
    sample_name = models.CharField(_("name in the file"), max_length=300, blank=True)
    acquired_at = models.DateTimeField(_("acquired"), null=True)
    status = models.CharField(_("status"), max_length=10, choices=Status.choices, default=Status.WAITING)
    channel = models.CharField(_("sulfur channel"), max_length=300, blank=True)
    hydrocarbon_channel = models.CharField(_("hydrocarbon channel"), max_length=300, blank=True)
    warnings = models.JSONField(_("warnings"), default=list)
    channels_json = models.TextField(editable=False)
    fingerprint = models.CharField(max_length=64, blank=True, db_index=True, editable=False)

    searched = ("name", "sample_name", "instrument.code")
    frozen_fields = ("instrument", "upload", "file_index", "read_options", "acquired_at", "channels_json")

    class Meta:
        verbose_name = _("chromatogram")
        verbose_name_plural = _("chromatograms")
        indexes = [
            models.Index(fields=["status", "id"]),
            models.Index(fields=["instrument", "id"]),
            models.Index(fields=["instrument", "status"]),
            models.Index(fields=["acquired_at", "id"]),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def option_label(self) -> str:
        at = moment_text(self.acquired_at) if self.acquired_at else ""
        return " · ".join(filter(None, (self.name, self.sample_name, at)))

    @property
    def is_typed(self) -> bool:
        return self.upload_id is None

    @cached_property
    def channels(self) -> list[dict[str, Any]]:
        """Each channel's name, unit, points and peak table (None if it has none): all but the trace itself."""
        return json.loads(self.channels_json)

    @property
    def sulfur(self) -> dict[str, Any]:
        return next(channel for channel in self.channels if channel["name"] == self.channel)

    @property
    def has_trace(self) -> bool:
        return bool(self.sulfur["points"])

    def sulfur_without_trace(self) -> Channel:
        table = self.sulfur["vendor_peaks"]
        rows = tuple(VendorPeak(**row) for row in table or ())
        return Channel(self.channel, self.sulfur["unit"], None, rows, vendor_found_no_peaks=table == [])


class Integration(Record):
    """One version of a chromatogram's peaks: the integrator's own, or with an analyst's corrections."""

    chromatogram = models.ForeignKey(Chromatogram, models.PROTECT, "integrations", editable=False)
    version = models.PositiveIntegerField(_("version"))
    recipe_json = models.TextField(editable=False)
    corrections_json = models.TextField(default="[]", editable=False)
    sulfur_json = CompressedText(default="null", editable=False)
    hydrocarbon_json = CompressedText(default="null", editable=False)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, editable=False)
    reason = models.TextField(blank=True, editable=False)

    append_only = True

    class Meta:
        verbose_name = _("integration")
        constraints = [models.UniqueConstraint(fields=["chromatogram", "version"], name="one_integration_per_version")]

    def __str__(self) -> str:
        return str(_("Integration %(version)d of %(name)s") % {"version": self.version, "name": self.chromatogram})

    def get_absolute_url(self) -> str:
        return self.chromatogram.get_absolute_url()

    @property
    def recipe(self) -> dict[str, Any]:
        """The run file's `channel`, `hydrocarbon_channel` and `integration`."""
        return json.loads(self.recipe_json)

    @property
    def corrections(self) -> list[dict[str, Any]]:
        return json.loads(self.corrections_json)

    @property
    def is_manual(self) -> bool:
        return self.corrections_json != "[]"

    @cached_property
    def sulfur(self) -> peaks.Integration | None:
        return _revived(self.sulfur_json)

    @cached_property
    def hydrocarbon(self) -> peaks.Integration | None:
        return _revived(self.hydrocarbon_json)


def _revived(text: str) -> peaks.Integration | None:
    stored = json.loads(text)
    return peaks.Integration.from_json(stored) if stored else None
