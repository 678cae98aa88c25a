"""Inputs that start a run and shape its sequence. Which fields a page shows comes from the run's method."""

from typing import Any

from django.db.models import Q
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.calibrations.models import Calibration
from apps.calibrations.queries import linearity_standing, usable_calibrations
from apps.core.sentences import translated
from apps.core.web import Input, Moment, Number, Ref, Rows, long_text, reason_field
from apps.core.web.fields import MAX_ID, find
from apps.instruments.models import Instrument
from apps.methods.models import MethodVersion, method_choices
from apps.methods.queries import current_versions
from apps.runs import proposal
from apps.runs.models import Injection, Run, Vial
from apps.runs.services.sequence import MAX_INJECTIONS
from apps.runs.services.worksheet import READINGS
from apps.samples.models import Sample
from apps.samples.queries import holding_clock, waiting_for_analysis
from apps.standards.models import Standard
from apps.standards.queries import usable_standards
from gcsulfur.methods import Method

HIDDEN = {"input_type": "hidden"}
OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}
_MOST_OFFERED = 100
_MOST_TICKED = 20
_LEVELS = [
    (1, _("One level")),
    (3, _("Three levels: establishes linearity")),
    (4, _("Four levels")),
    (5, _("Five levels")),
]


def reason_if_changed() -> serializers.CharField:
    return reason_field(required=False, allow_blank=True, help_text=_("Needed when something already entered changes."))


def page_run(serializer: serializers.Serializer) -> Run | None:
    """The run whose page is being drawn or sent. The API takes every field, and the service judges them."""
    return serializer.context.get("record") if "query" in serializer.context else None


def _ambient(method: Method | None) -> dict[str, Any]:
    fields = {
        "pressure_kpa": Number(label=_("Barometric pressure (kPa)"), min_value=50, max_value=120, **OPTIONAL),
        "temperature_c": Number(label=_("Room temperature (°C)"), min_value=-40, max_value=60, **OPTIONAL),
    }
    fields["pressure_kpa"].help_text = _("Absolute. Left empty, it is 101.325 kPa.")
    fields["temperature_c"].help_text = _("Left empty, it is 25 °C.")
    return fields if method is None else {field.key: fields[field.key] for field in method.run_fields}


def _contents(run: Run | None) -> dict[str, Any]:
    def samples() -> Any:
        planned = Injection.objects.filter(run=run).values("sample")
        waiting = waiting_for_analysis(run.method if run else None).values("pk")
        return Sample.objects.filter(Q(pk__in=planned) | Q(pk__in=waiting)).select_related("client").order_by("pk")

    return {
        "sample": Ref(Sample, label=_("Sample"), offered=samples, **OPTIONAL),
        "standard": Ref(Standard, label=_("Standard"), offered=usable_standards, **OPTIONAL),
    }


def _measure(model: Any, name: str, **bounds: Any) -> Number:
    return Number(label=capfirst(model._meta.get_field(name).verbose_name), **bounds, **OPTIONAL)


class SequenceLineInput(Input):
    def get_fields(self) -> dict[str, Any]:
        run = page_run(self)
        roles = [choice for choice in Injection.Role.choices if run is None or choice[0] in run.definition.roles]
        amounts: dict[str, Any] = {
            **{name: _measure(Injection, name, positive=True) for name in Injection.AMOUNTS},
            **{name: _measure(Injection, name, min_value=1) for name in ("dilution", "split_ratio")},
            "analysis": serializers.IntegerField(label=_("Analysis"), min_value=1, max_value=2, **OPTIONAL),
            "vial": serializers.CharField(label=_("Vial"), max_length=100, required=False, allow_blank=True),
        }
        if run:
            notes = {field.key: translated(field.help) for field in run.definition.injection_fields}
            notes |= {"vial": ""} if run.definition.uses_vials else {}
            amounts = {name: amounts[name] for name in notes if name in amounts}
            for name, field in amounts.items():
                field.help_text = notes[name]
        return {
            "id": serializers.IntegerField(min_value=1, max_value=MAX_ID, style=HIDDEN, **OPTIONAL),
            "role": serializers.ChoiceField(roles, label=_("Role")),
            **_contents(run),
            **amounts,
        }


class SequenceInput(Input):
    injections = Rows(SequenceLineInput, label=_("Injections"), max_length=MAX_INJECTIONS, fill_down=True)
    reason = reason_if_changed()


class NewRunInput(Input):
    """Name the method version, or the instrument and the method; where only one is possible, the samples are enough."""

    def get_fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = {
            "method_version": Ref(MethodVersion, required=False, style=HIDDEN),
            "instrument": Ref(Instrument, required=False),
            "method": serializers.ChoiceField(method_choices(), required=False),
            "samples": Ref(Sample, many=True, required=False, label=_("Samples"), offered=Sample.objects.none),
            "standard": Ref(Standard, label=_("Standard"), offered=usable_standards, **OPTIONAL),
            "levels": serializers.ChoiceField(_LEVELS, label=_("Calibration levels"), required=False),
            "calibration": Ref(Calibration, label=_("Or use an existing calibration"), **OPTIONAL),
            "injections": Rows(SequenceLineInput, required=False, max_length=MAX_INJECTIONS),
            **_ambient(None),
            "note": long_text(_("Note"), required=False, allow_blank=True),
        }
        return self._for_the_page(fields, self.context["query"]) if "query" in self.context else fields

    def _for_the_page(self, fields: dict[str, Any], query: Any) -> dict[str, Any]:
        versions = current_versions()
        version = find(versions, query.get("method_version")) or proposal.likeliest_version()
        fields["method_version"].style = {**HIDDEN, "versions": versions, "chosen": version}
        fields["method_version"].offered = current_versions
        if version is None:
            return {"method_version": fields["method_version"]}
        method, calibrations = version.definition, usable_calibrations(version)
        waiting = list(proposal.unplanned_samples(version.method)[:_MOST_OFFERED])
        fields["method_version"].initial = version
        fields["samples"].initial = waiting[:_MOST_TICKED] if version.instrument.in_service else []
        fields["samples"].style = {"rows": [(sample, holding_clock(sample)) for sample in waiting]}
        fields["standard"].initial = proposal.usual_standard(version)
        fields["levels"].initial = proposal.usual_levels(version)
        fields["levels"].required = True
        standing = linearity_standing(version)
        if standing.required and not standing.in_force:
            fields["levels"].help_text = f"{_('Linearity is not in force.')} {standing.problem}"
        fields["calibration"].offered = lambda: Calibration.objects.filter(pk__in=[c.pk for c in calibrations])
        shown = ["method_version", "samples", "standard"]
        shown += ["levels"] if method.offers_levels else []
        shown += ["calibration"] if calibrations else []
        return {**{name: fields[name] for name in shown}, **_ambient(method), "note": fields["note"]}


class RunEditInput(Input):
    def get_fields(self) -> dict[str, Any]:
        run = page_run(self)
        fields = {
            "method_version": Ref(MethodVersion, label=_("Method version")),
            "calibration": Ref(Calibration, label=_("Existing calibration"), **OPTIONAL),
            **_ambient(run.definition if run else None),
            "note": long_text(_("Note"), required=False, allow_blank=True),
            "reason": reason_if_changed(),
        }
        if run:
            current = current_versions().filter(instrument=run.instrument, method=run.method)
            versions = [run.method_version_id, *(version.pk for version in current)]
            usable = [run.calibration_id or 0, *(c.pk for c in usable_calibrations(run.method_version, run.started_at))]
            fields["method_version"].offered = lambda: MethodVersion.objects.filter(pk__in=versions)
            fields["calibration"].offered = lambda: Calibration.objects.filter(pk__in=usable).exclude(run_id=run.pk)
        return fields


class VialRowInput(Input):
    def get_fields(self) -> dict[str, Any]:
        return {
            "name": serializers.CharField(label=_("Vial"), max_length=100),
            **_contents(page_run(self)),
            **{name: _measure(Vial, name, positive=True) for name in Vial.MEASURES},
            **{
                name: Number(label=_("Reading %d") % number, min_value=0, **OPTIONAL)
                for number, name in enumerate(READINGS, 1)
            },
            "at": Moment(label=_("Last reading at"), past=True, help_text=_("Left empty, it is now."), **OPTIONAL),
        }


class WorksheetInput(Input):
    def get_fields(self) -> dict[str, Any]:
        return {
            **_ambient(None),
            "vials": Rows(VialRowInput, label=_("Vials"), max_length=MAX_INJECTIONS // len(READINGS)),
            "reason": reason_if_changed(),
        }


class ExpectedLevelInput(Input):
    expected_ug_g = Number(label=_("H2S expected (µg/g)"), positive=True)
