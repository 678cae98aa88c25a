from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.core import clock
from apps.core.roles import Actor
from apps.core.web import Action, Column, Filter, Panel, ReasonInput, Resource, register
from apps.methods.serializers import MethodVersionSummaryOutput
from apps.runs import guards, services
from apps.runs.models import Injection
from apps.runs.panels import pages
from apps.runs.panels.usage import identified_peaks
from apps.runs.serializers import outputs, working
from apps.runs.services.bench import shows_a_standard


def _changeable(*, actor: Actor, injection: Injection) -> None:
    guards.require_changeable(injection)


def _to_the_run(_result: Any, injection: Injection) -> str:
    return injection.run.get_absolute_url()


def _takes_peaks(injection: Injection) -> bool:
    typed = injection.chromatogram.is_typed if injection.chromatogram else injection.reading is None
    return typed and injection.run.at_the_bench


def _peaks_so_far(injection: Injection, actor: Actor) -> dict[str, Any]:
    if not injection.chromatogram:
        return {"at": clock.now().replace(second=0, microsecond=0)}
    rows = injection.chromatogram.sulfur["vendor_peaks"] or ()
    return {"at": injection.at, "peaks": [{**row, "compound": row["name"]} for row in rows]}


def _times_found(injection: Injection, actor: Actor) -> dict[str, Any]:
    peaks = [(peak["rt_min"], peak["compound"]) for peak in identified_peaks(injection)]
    return {
        "times": [{"rt_min": round(rt_min, 3), "compound": compound} for rt_min, compound in peaks if rt_min],
        "apply_to_run": injection.run.at_the_bench,
    }


register(
    Resource(
        path="injections",
        model=Injection,
        output=outputs.InjectionOutput,
        queryset=lambda: Injection.objects.select_related("run", "sample", "standard", "vial", "chromatogram"),
        columns=[Column(name, sort="") for name in ("position", "run", "role", "sample", "standard", "at", "excluded")],
        facts=[
            *map(Column, ("run", "role", "sample", "standard", "vial.name", *Injection.AMOUNTS)),
            *map(Column, ("at", "chromatogram", "matched", "reading")),
        ],
        filters=[Filter("run"), Filter("sample"), Filter("standard")],
        subtitle=lambda injection: (
            _("Injection %(number)d of %(run)s") % {"number": injection.position, "run": injection.run}
        ),
        empty=_("Injections are planned by starting a run."),
        template="runs/record.html",
        actions=[
            Action(
                "peaks",
                _("Type the peaks"),
                services.enter_peaks,
                working.TypedPeaksInput,
                help=_("Or paste them from a spreadsheet. Typed areas cannot share a run with areas integrated here."),
                applies=_takes_peaks,
                guard=_changeable,
                initial=_peaks_so_far,
                template="runs/form.html",
                then=_to_the_run,
                example={
                    "at": "2026-03-02T09:10:00Z",
                    "peaks": [{"rt_min": 1.46, "area": 15230.0}, {"rt_min": 1.62, "area": 14980.0}],
                },
            ),
            Action(
                "exclude",
                _("Exclude"),
                services.exclude_injection,
                working.ExclusionInput,
                help=_("It stays in view with your reason, and is used for nothing."),
                applies=lambda injection: injection.is_made and not injection.excluded and injection.run.at_the_bench,
                guard=_changeable,
                template="runs/line_action.html",
                done=_("Excluded."),
                then=_to_the_run,
            ),
            Action(
                "include",
                _("Take back in"),
                services.include_injection,
                ReasonInput,
                applies=lambda injection: bool(injection.excluded) and injection.run.at_the_bench,
                guard=_changeable,
                template="runs/line_action.html",
                then=_to_the_run,
            ),
            Action(
                "adopt-retention-times",
                _("Adopt its retention times"),
                services.adopt_retention,
                working.AdoptedTimesInput,
                help=_("This makes the next method version. Compounds that you do not name keep their times."),
                output=MethodVersionSummaryOutput,
                creates=True,
                applies=shows_a_standard,
                initial=_times_found,
                template="runs/adopt.html",
                done=lambda version: _("Made %s.") % version,
                then=_to_the_run,
            ),
        ],
        panels=[Panel("runs/injection.html", pages.of_injection, order=-10)],
    )
)
