from datetime import datetime
from typing import Any

from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core import clock, conventions
from apps.core.models import Record
from apps.core.sentences import translated_lazy
from apps.standards.models.standard import Standard
from apps.standards.models.tube import PermeationTube
from gcsulfur.units import BALANCE_GASES

MIXTURE = "mixture"


def _gases() -> list[tuple[str, Any]]:
    return [
        *((name, capfirst(translated_lazy(name))) for name in sorted(BALANCE_GASES)),
        (MIXTURE, _("A mixture, by its molar mass")),
    ]


class StandardVersion(Record):
    """What a standard held from some time on: one certificate, one assay, or one setting of a generator."""

    class Source(models.TextChoices):
        SUPPLIER = "supplier", _("Supplier's certificate")
        CERTIFIED_HERE = "certified_here", _("Certified here by D5504 X1")
        RECIPE = "recipe", _("Expected from the recipe")
        ASSAY = "assay", _("Assay")
        SETTING = "setting", _("Generator setting")

    class Unit(models.TextChoices):
        PPMV = "ppmv", "ppmv"
        MG_KG = "mg/kg", "mg/kg"
        NG_S_ML = "ng S/mL", "ng S/mL"

    class Rates(models.TextChoices):
        CERTIFIED = "certified", _("Certified, else weighed")
        WEIGHED = "weighed", _("From the weighings")

    standard = models.ForeignKey(Standard, models.PROTECT, related_name="versions", editable=False)
    number = models.PositiveIntegerField(_("version"))
    place = models.PositiveIntegerField(default=1, editable=False)
    """Its order in time. A correction takes the place of the version it mends."""
    source = models.CharField(_("values from"), max_length=20, choices=Source)
    valid_from = models.DateTimeField(_("in force from"), null=True, blank=True)
    corrects = models.OneToOneField("self", models.PROTECT, null=True, related_name="correction", editable=False)
    reason = models.TextField(_("reason"), blank=True, editable=False)

    unit = models.CharField(_("unit"), max_length=10, choices=Unit, default=Unit.PPMV)
    components = models.JSONField(_("components"), default=list)
    uncertainty_pct = models.FloatField(_("uncertainty (%)"), null=True, blank=True)
    balance_gas = models.CharField(_("balance gas"), max_length=20, choices=_gases, blank=True)
    balance_g_mol = models.FloatField(_("molar mass of the mixture (g/mol)"), null=True, blank=True)
    certificate_number = models.CharField(_("certificate or analysis number"), max_length=80, blank=True)
    certified_on = models.DateField(_("certified on"), null=True, blank=True)
    traceable_to = models.CharField(_("traceable to"), max_length=300, blank=True)
    compared_with = models.ForeignKey(
        Standard, models.PROTECT, null=True, blank=True, related_name="comparisons", verbose_name=_("reference")
    )
    compared_at = models.DateTimeField(null=True, editable=False)
    expires_on = models.DateField(_("last day of use"), null=True, blank=True)
    expires_at = models.DateTimeField(null=True, editable=False)

    tubes = models.ManyToManyField(PermeationTube, related_name="settings", verbose_name=_("tubes"))
    rates = models.CharField(_("permeation rates"), max_length=10, choices=Rates, blank=True)
    flow_ml_min = models.FloatField(_("diluent flow (mL/min)"), null=True)
    flow_reference_c = models.FloatField(_("flow is stated at (°C)"), null=True)
    flow_uncertainty_pct = models.FloatField(_("uncertainty of the flow (%)"), null=True, blank=True)
    oven_c = models.FloatField(_("oven (°C)"), null=True)
    oven_uncertainty_c = models.FloatField(_("uncertainty of the oven (°C)"), null=True, blank=True)

    append_only = True
    searched = ("standard.code", "certificate_number", "traceable_to")

    class Meta:
        verbose_name = _("version of a standard")
        verbose_name_plural = _("versions of standards")
        constraints = [models.UniqueConstraint(fields=["standard", "number"], name="one_standard_version_per_number")]

    def __str__(self) -> str:
        return gettext("%(standard)s, version %(number)d") % {"standard": self.standard, "number": self.number}

    @property
    def is_corrected(self) -> bool:
        return hasattr(self, "correction")

    @property
    def tube_list(self) -> list[PermeationTube]:
        return sorted(self.tubes.all(), key=lambda tube: tube.pk) if self.source == self.Source.SETTING else []

    @property
    def compounds(self) -> list[str]:
        codes = [*(row["compound"] for row in self.components), *(tube.compound for tube in self.tube_list)]
        return list(dict.fromkeys(codes))

    @property
    def contents(self) -> tuple[object, ...]:
        """What decides its concentrations, to tell whether a correction changed them."""
        values = {row["compound"]: row["value"] for row in self.components}
        return self.unit, values, self.tube_list, self.rates, self.flow_ml_min, self.flow_reference_c

    @property
    def in_brief(self) -> str:
        if self.source == self.Source.SETTING:
            tubes = ", ".join(f"{tube} ({tube.compound})" for tube in self.tube_list)
            return gettext("%(tubes)s at %(flow)s mL/min") % {"tubes": tubes, "flow": self.as_text(self.flow_ml_min)}
        listed = "; ".join(f"{row['compound']} {self.as_text(row['value'])}" for row in self.components)
        return f"{listed} {self.unit}"

    def as_text(self, value: float | None) -> str:
        """Typed values are shown as typed, and computed ones rounded."""
        digits = 4 if self.source == self.Source.CERTIFIED_HERE else None
        return "—" if value is None else conventions.number_text(value, digits)

    def run_file_entry(self, at: datetime) -> dict[str, Any]:
        standard = self.standard
        ends = filter(None, [self.expires_at, *(tube.usable_until(at) for tube in self.tube_list)])
        entry = {
            "id": standard.code,
            **(self._generator_keys(at) if standard.is_generator else self._mixture_keys()),
            "balance_gas": self.balance_g_mol or self.balance_gas,
            "expires_at": clock.utc_text(min(ends, default=None)),
            "cylinder_number": standard.serial_number,
            "batch": standard.lot,
            "blend": standard.is_blend or None,
            "assayed_at": clock.utc_text(self.valid_from) if self.source == self.Source.ASSAY else None,
        }
        return _filled(entry)

    def _mixture_keys(self) -> dict[str, Any]:
        uncertainties = {row["compound"]: row["uncertainty_pct"] for row in self.components}
        return {
            "unit": self.unit,
            "components": {row["compound"]: row["value"] for row in self.components},
            "uncertainty_pct": self.uncertainty_pct,
            "component_uncertainty_pct": _filled(uncertainties),
        }

    def _generator_keys(self, at: datetime) -> dict[str, Any]:
        names = ("flow_ml_min", "flow_reference_c", "flow_uncertainty_pct", "oven_c", "oven_uncertainty_c")
        tubes = [tube.run_file_entry(at, weighed=self.rates == self.Rates.WEIGHED) for tube in self.tube_list]
        return {"permeation": _filled({name: getattr(self, name) for name in names}) | {"tubes": tubes}}

    def rests_on(self) -> list["StandardVersion"]:
        """The versions of the standards it was blended from or compared with, as they were at that time."""
        standard = self.standard
        parts = standard.parts.select_related("parent__current").order_by("pk") if standard.is_blend else ()
        found = [part.parent.version_at(standard.prepared_at) for part in parts]
        if self.compared_with:
            found.append(self.compared_with.version_at(self.valid_from or self.compared_at))
        return list(dict.fromkeys(found))

    def basis(self) -> list["StandardVersion"]:
        """Itself, then all that it rests on at any remove, each once."""
        found = [self]
        for version in found:
            found.extend(earlier for earlier in version.rests_on() if earlier not in found)
        return found

    def traceability(self, at: datetime) -> dict[str, Any]:
        own, *earlier = (version._link() for version in self.basis())
        return {
            **own,
            "tubes": [tube.code for tube in self.tube_list],
            "expires_at": self.run_file_entry(at).get("expires_at"),
            "rests_on": earlier,
            "statement": " ".join(link["statement"] for link in (own, *earlier)),
        }

    def _link(self) -> dict[str, Any]:
        standard = self.standard
        return {
            "code": standard.code,
            "kind": standard.kind,
            "version": self.number,
            **{name: getattr(standard, name) for name in ("supplier", "lot", "serial_number")},
            "certificate_number": self.certificate_number,
            "traceable_to": self.traceable_to,
            "statement": self._statement(),
        }

    def _statement(self) -> str:
        standard = self.standard
        parents = [part.parent.code for part in standard.parts.order_by("pk")] if standard.is_blend else []
        comparison = gettext("assayed against %s") if standard.is_blend else gettext("certified by D5504 X1 against %s")
        was_certified_here = self.source == self.Source.CERTIFIED_HERE
        phrases = [
            ("%s", str(Standard.Kind(standard.kind).label).lower()),
            (gettext("from %s"), standard.supplier),
            (gettext("serial number %s"), standard.serial_number),
            (gettext("lot %s"), standard.lot),
            (gettext("made from %s"), ", ".join(parents)),
            (gettext("with %s"), "; ".join(tube.statement for tube in self.tube_list)),
            (comparison, self.compared_with),
            (gettext("analysis %s") if was_certified_here else gettext("certificate %s"), self.certificate_number),
            (gettext("traceable to %s"), self.traceable_to.rstrip(".")),
            (gettext("for use until %s"), self.expires_on and conventions.date_text(self.expires_on)),
        ]
        return f"{standard.code}: {', '.join(phrase % value for phrase, value in phrases if value)}."


def _filled(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if value not in (None, "", {})}
