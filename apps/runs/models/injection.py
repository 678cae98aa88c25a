from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.chromatograms.models import Chromatogram
from apps.core.models import Record
from apps.runs.models.run import Run
from apps.samples.models import Sample
from apps.standards.models import Standard


def _number(label: StrOrPromise) -> "models.FloatField[float | None, float | None]":
    return models.FloatField(label, null=True, blank=True)


class Vial(Record):
    """A headspace vial. Its extractions are injections."""

    run = models.ForeignKey(Run, models.PROTECT, "vials", verbose_name=_("run"))
    name = models.CharField(_("vial"), max_length=100)
    volume_ml = _number(_("vial volume (mL)"))
    empty_g = _number(_("empty vial (g)"))
    filled_g = _number(_("filled vial (g)"))
    loop_ml = _number(_("loop (mL)"))
    oven_min = _number(_("time in the oven (min)"))
    oven_c = _number(_("oven temperature (°C)"))

    MEASURES = ("volume_ml", "empty_g", "filled_g", "loop_ml", "oven_min", "oven_c")
    frozen_fields = ("run", "name")

    class Meta:
        verbose_name = _("vial")
        constraints = [models.UniqueConstraint(fields=["run", "name"], name="one_vial_of_a_name_in_a_run")]

    def __str__(self) -> str:
        return self.name


class Injection(Record):
    """A line of a run's sequence: what is injected and, once it has been, its data."""

    class Role(models.TextChoices):
        BLANK = "blank", _("Blank")
        CALIBRATION = "calibration", _("Calibration")
        SAMPLE = "sample", _("Sample")
        SPIKE = "spike", _("Spike")
        CHECK = "check", _("Check standard")

    class Match(models.TextChoices):
        NAME = "name", _("By name")
        ORDER = "order", _("By time order")
        HAND = "hand", _("By hand")

    run = models.ForeignKey(Run, models.PROTECT, "injections", verbose_name=_("run"))
    position = models.PositiveIntegerField(_("position"))
    role = models.CharField(_("role"), max_length=12, choices=Role.choices)
    sample = models.ForeignKey(Sample, models.PROTECT, "injections", null=True, blank=True, verbose_name=_("sample"))
    standard = models.ForeignKey(
        Standard, models.PROTECT, "injections", null=True, blank=True, verbose_name=_("standard")
    )
    vial = models.ForeignKey(Vial, models.PROTECT, "injections", null=True, blank=True, verbose_name=_("vial"))
    dilution = _number(_("dilution"))
    volume_ml = _number(_("volume (mL)"))
    pressure_kpa = _number(_("absolute pressure (kPa)"))
    split_ratio = _number(_("split ratio"))
    sample_ml = _number(_("sample in the spike (mL)"))
    standard_ml = _number(_("standard in the spike (mL)"))
    analysis = models.PositiveSmallIntegerField(_("analysis"), null=True, blank=True)

    chromatogram = models.OneToOneField(
        Chromatogram, models.PROTECT, related_name="injection", null=True, verbose_name=_("chromatogram")
    )
    reading = _number(_("analyser reading"))
    at = models.DateTimeField(_("injected"), null=True)
    matched = models.CharField(_("matched"), max_length=5, choices=Match.choices, blank=True)
    confirmed = models.BooleanField(_("match confirmed"), default=False)
    excluded = models.TextField(_("excluded because"), blank=True)
    removed = models.BooleanField(_("taken out of the sequence"), default=False)

    AMOUNTS = ("dilution", "volume_ml", "pressure_kpa", "split_ratio", "sample_ml", "standard_ml", "analysis")
    frozen_fields = ("run",)

    class Meta:
        verbose_name = _("injection")
        verbose_name_plural = _("injections")
        indexes = [models.Index(fields=["standard", name]) for name in ("id", "run")]

    def __str__(self) -> str:
        return f"{self.position}. {self.description}"

    @property
    def content(self) -> str:
        """What went into the instrument."""
        return " + ".join(str(record.reference) for record in (self.sample, self.standard) if record)

    @property
    def description(self) -> str:
        return f"{self.get_role_display()} {self.content}".strip()

    @property
    def has_data(self) -> bool:
        return self.chromatogram_id is not None or self.reading is not None

    @property
    def is_made(self) -> bool:
        """Whether an evaluation takes it in."""
        return self.reading is not None or (self.chromatogram_id is not None and self.confirmed)
