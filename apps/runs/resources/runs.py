from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from apps.chromatograms.serializers import FilesInput
from apps.core.roles import BENCH, Actor
from apps.core.web import (
    Action,
    Column,
    Filter,
    Menu,
    Panel,
    Query,
    ReasonInput,
    Ref,
    Resource,
    badge,
    register,
)
from apps.runs import guards, pairing, services
from apps.runs.models import Injection, Run, Verdict
from apps.runs.panels import pages
from apps.runs.resources.review import REVIEW_ACTIONS
from apps.runs.serializers import outputs, planning, working
from apps.runs.services.sequence import line_of
from apps.runs.services.worksheet import worksheet_of
from apps.samples.models import Sample
from apps.standards.models import Standard
from gcsulfur import headspace

VERDICT = Column("verdict", tones={Verdict.PASS: "good", Verdict.FAIL: "bad"})


def _status_badge(run: Run) -> str:
    if run.status == Run.Status.EVALUATED and run.sent_back_for:
        return badge(_("Sent back"), "warn")
    return badge(run.get_status_display(), run.status_tone)


_STATUS = Column("status", html=_status_badge)


def _at_the_bench(run: Run) -> bool:
    return run.at_the_bench


def _bench_guard(*, actor: Actor, run: Run) -> None:
    guards.require_at_the_bench(run)


def _with_sample(runs: QuerySet[Run], sample: Sample) -> QuerySet[Run]:
    return runs.filter(pk__in=Injection.objects.filter(removed=False, sample=sample).values("run"))


def _with_standard(runs: QuerySet[Run], standard: Standard) -> QuerySet[Run]:
    """A standard is in hundreds of runs, so the newest are tried until the page is full."""
    return runs.filter(Exists(Injection.objects.filter(removed=False, standard=standard, run=OuterRef("pk"))))


def _matches(run: Run, actor: Actor) -> dict[str, Any]:
    def typed_time(injection: Injection) -> Any:
        file = injection.chromatogram
        return injection.at if file and file.acquired_at != injection.at else None

    rows = [{"position": i.position, "chromatogram": i.chromatogram, "at": typed_time(i)} for i in run.sequence]
    return {"matches": rows, "interval_min": run.instrument.minutes_per_injection}


def _match_page(run: Run, actor: Actor) -> dict[str, Any]:
    return {"by_position": {str(line["injection"].position): line for line in pages.sequence(run, actor)["lines"]}}


def _advice(*, actor: Actor, run: Run, expected_ug_g: float) -> headspace.Apparatus:
    return headspace.apparatus_for(expected_ug_g)


_PLANNING = [
    Action(
        "create",
        _("Start a run"),
        services.start_run,
        planning.NewRunInput,
        help=_("The method proposes the sequence. You can change it afterwards."),
        template="runs/start.html",
        done=lambda run: _("Started %s.") % run,
        example={"instrument": "GC-7", "method": "D5504", "standard": "CAL-7", "samples": ["S26-00001"], "levels": 3},
    ),
    Action(
        "sequence",
        _("Edit the sequence"),
        services.edit_sequence,
        planning.SequenceInput,
        help=_("Add, move or remove lines. An injection that has been made stays: exclude it instead."),
        applies=_at_the_bench,
        guard=_bench_guard,
        initial=lambda run, _actor: {"injections": [line_of(injection) for injection in run.sequence]},
        template="runs/form.html",
        tone="hidden",
    ),
    Action("edit", _("Edit"), services.edit_run, planning.RunEditInput, applies=_at_the_bench, guard=_bench_guard),
    Action(
        "cancel",
        _("Cancel the run"),
        services.cancel_run,
        ReasonInput,
        help=_("Its samples wait again and its files go back to the inbox. The run stays on record."),
        applies=_at_the_bench,
        tone="danger",
        done=_("Cancelled."),
    ),
]
_DATA = [
    Action(
        "upload",
        _("Add files"),
        services.store_files,
        FilesInput,
        help=_("Each file is read on its own, so that a bad one does not stop the rest."),
        prepare=services.read_files,
        output=outputs.RunUploadOutput,
        applies=_at_the_bench,
        guard=_bench_guard,
        done=lambda dropped: ngettext("Accepted %d file.", "Accepted %d files.", n := len(dropped.accepted)) % n,
    ),
    Action(
        "take-from-inbox",
        _("Take from the inbox"),
        services.take_from_inbox,
        working.InboxChoiceInput,
        initial=lambda run, _actor: {"chromatograms": list(pairing.inbox_files(run))},
        guard=_bench_guard,
        tone="hidden",
    ),
    Action(
        "confirm",
        _("Confirm the match"),
        services.confirm_match,
        working.MatchInput,
        help=_("Say which file is which injection."),
        guard=_bench_guard,
        initial=_matches,
        context=_match_page,
        template="runs/match.html",
        tone="hidden",
        done=_("The match is confirmed."),
    ),
    Action(
        "worksheet",
        _("Vial worksheet"),
        services.fill_worksheet,
        planning.WorksheetInput,
        help=_("Type the three readings, or leave them empty and add files. For a new specimen, add a vial."),
        applies=lambda run: run.at_the_bench and run.definition.uses_vials,
        guard=_bench_guard,
        initial=lambda run, _actor: {
            "vials": worksheet_of(run),
            "pressure_kpa": run.pressure_kpa,
            "temperature_c": run.temperature_c,
        },
        context=lambda _run, _actor: {"apparatus": headspace.APPARATUS},
        template="runs/worksheet.html",
        tone="hidden",
    ),
    Action(
        "finish",
        _("Finish without them"),
        services.finish_without_missing,
        help=_("Takes the injections that have no data out of the sequence."),
        tone="hidden",
    ),
    Action(
        "evaluate",
        _("Evaluate again"),
        services.evaluate_again,
        applies=lambda run: run.status in (Run.Status.EVALUATED, Run.Status.BLOCKED, Run.Status.SUBMITTED),
        done=_("If anything has changed, the run gets a new evaluation."),
    ),
]
register(
    Resource(
        path="runs",
        model=Run,
        output=outputs.RunOutput,
        example={
            "number": "R26-0001",
            "instrument": "GC-7",
            "status": "evaluated",
            "verdict": "pass",
            "analyst": "analyst",
        },
        list_output=outputs.RunSummaryOutput,
        menu=Menu.WORK,
        menu_order=30,
        menu_roles=BENCH,
        queryset=lambda: Run.objects.select_related("instrument", "analyst", "submitted_by"),
        columns=[
            Column("number", sort="id"),
            Column("method"),
            Column("instrument", sort=""),
            _STATUS,
            VERDICT,
            Column("started_at"),
            Column("analyst", sort="", minor=True),
        ],
        facts=[
            *map(Column, ("method_version", "instrument", "analyst", "started_at")),
            Column("evaluation.calibration", _("calibration")),
            *map(Column, ("pressure_kpa", "temperature_c", "submitted_by", "submitted_at")),
            Column("signature.name", _("approved by")),
            Column("evaluation", _("evaluation")),
            Column("note"),
        ],
        filters=[
            *map(Filter, ("status", "verdict", "method", "instrument", "started_at")),
            Filter(
                "sample",
                field=Ref(Sample, required=False, style=planning.HIDDEN, offered=Sample.objects.none),
                apply=_with_sample,
            ),
            Filter("standard", field=Ref(Standard, required=False, label=_("Standard")), apply=_with_standard),
        ],
        status=_STATUS,
        subtitle=lambda run: str(run.method_version),
        empty=_("Start a run: its method proposes the sequence for the samples that wait."),
        template="runs/record.html",
        actions=[*_PLANNING, *_DATA, *REVIEW_ACTIONS],
        queries=[
            Query(
                "apparatus",
                _("Apparatus for an expected level"),
                _advice,
                planning.ExpectedLevelInput,
                outputs.ApparatusOutput,
                template="runs/advice.html",
                applies=lambda run: run.at_the_bench and run.definition.uses_vials,
            )
        ],
        panels=[
            Panel("runs/next_step.html", pages.next_step, order=-30),
            Panel("runs/outcome.html", pages.outcome_in_brief, order=-20),
            Panel("runs/sequence.html", pages.sequence, order=-5),
        ],
    )
)
