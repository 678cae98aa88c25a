"""Inputs of the work on a run's data, and of its review."""

from typing import Any

from django.db.models import Q
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.chromatograms.models import Chromatogram
from apps.core.sentences import translated_lazy
from apps.core.web import Input, Moment, Number, Ref, Rows, long_text, reason_field
from apps.methods.serializers import compound_field
from apps.runs import pairing
from apps.runs.serializers.planning import HIDDEN, OPTIONAL, page_run, reason_if_changed
from apps.runs.services.sequence import MAX_INJECTIONS
from apps.samples.models import Sample
from gcsulfur.units import BALANCE_GASES


class MatchRowInput(Input):
    def get_fields(self) -> dict[str, Any]:
        run = page_run(self)

        def files() -> Any:
            assert run is not None
            loose = Q(pk__in=pairing.loose_files(run).values("pk")) | Q(pk__in=pairing.inbox_files(run).values("pk"))
            own = Q(pk__in=run.injections.exclude(chromatogram=None).values("chromatogram"))
            return Chromatogram.objects.filter(own | loose).order_by("acquired_at", "pk")

        return {
            "position": serializers.IntegerField(min_value=1, max_value=MAX_INJECTIONS, style=HIDDEN),
            "chromatogram": Ref(Chromatogram, label=_("File"), offered=files if run else None, **OPTIONAL),
            "at": Moment(label=_("Time, if not the file's"), past=True, **OPTIONAL),
        }


class MatchInput(Input):
    """With nothing given, the match is confirmed as it was proposed."""

    matches = Rows(MatchRowInput, label=_("Files"), required=False, max_length=MAX_INJECTIONS)
    first_at = Moment(label=_("Time of the first file that holds none"), past=True, **OPTIONAL)
    interval_min = Number(label=_("Minutes between injections"), positive=True, max_value=10_000, **OPTIONAL)
    reason = reason_if_changed()


class InboxChoiceInput(Input):
    def get_fields(self) -> dict[str, Any]:
        run = page_run(self)
        offered = (lambda: pairing.inbox_files(run)) if run else None
        return {"chromatograms": Ref(Chromatogram, many=True, required=False, label=_("Files"), offered=offered)}


class TypedPeakInput(Input):
    def get_fields(self) -> dict[str, Any]:
        return {
            "rt_min": Number(label=_("Retention time (min)"), positive=True, **OPTIONAL),
            "area": Number(label=_("Area"), positive=True, **OPTIONAL),
            "height": Number(label=_("Height"), positive=True, **OPTIONAL),
            "compound": compound_field(required=False, allow_blank=True),
        }


class TypedPeaksInput(Input):
    at = Moment(label=_("Injected"), past=True)
    peaks = Rows(TypedPeakInput, label=_("Peaks"), max_length=200)
    reason = reason_if_changed()


class ExclusionInput(Input):
    def get_fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"reason": reason_field()}
        injection = self.context.get("record")
        if injection is None or injection.vial_id:
            label = _("With the vial's other extractions")
            fields["whole_vial"] = serializers.BooleanField(label=label, required=False, initial=True)
        return fields


class AdoptedTimeInput(Input):
    def get_fields(self) -> dict[str, Any]:
        return {
            "rt_min": Number(label=_("Retention time (min)"), positive=True),
            "compound": compound_field(required=False, allow_blank=True),
        }


class AdoptedTimesInput(Input):
    times = Rows(AdoptedTimeInput, label=_("Peaks"), max_length=200, help_text=_("A peak with no name is passed over."))
    apply_to_run = serializers.BooleanField(label=_("Evaluate this run with the new version"), default=True)
    reason = reason_field()


class ApprovalInput(Input):
    """The password alone approves every sample that passed."""

    def get_fields(self) -> dict[str, Any]:
        run = page_run(self)
        fields = {
            "samples": Ref(Sample, many=True, required=False, label=_("Samples"), offered=Sample.objects.none),
            "deviation": long_text(
                _("Reason for releasing a failed check"),
                required=False,
                allow_blank=True,
                help_text=_("Needed only for a sample that failed. It prints on the certificate, as a deviation."),
            ),
            "evaluation_hash": serializers.CharField(
                max_length=64,
                required=False,
                allow_blank=True,
                style=HIDDEN,
                help_text="The run's `evaluation_hash` as you reviewed it. If it has changed, nothing is signed.",
            ),
        }
        if run is None or run.definition.certifies_cylinder:
            gases = [(gas, capfirst(translated_lazy(gas))) for gas in sorted(BALANCE_GASES)]
            label = _("Balance gas of the cylinder")
            fields["balance_gas"] = serializers.ChoiceField(gases, label=label, required=False, allow_blank=True)
            fields["expires_on"] = serializers.DateField(label=_("Cylinder to be used until"), **OPTIONAL)
        return fields


class InvalidationInput(Input):
    reason = reason_field()
    rework = serializers.BooleanField(
        label=_("Return the run to the analyst"),
        default=False,
        help_text=_("For a fault in how the injections were entered or integrated. Otherwise the sample waits again."),
    )


class WorkingInput(Input):
    """Name a sample and a compound, or a check."""

    sample = serializers.CharField(required=False, max_length=200, help_text="The sample's number.")
    compound = serializers.CharField(required=False, max_length=200, help_text="A code, `total`, or `unknown 1`.")
    check = serializers.IntegerField(required=False, min_value=1, help_text="Its place among the checks, from 1.")
