from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.core import conventions, jobs
from apps.core.models import AuditEvent, AuditSubject, Job
from apps.core.roles import MANAGERS
from apps.core.web import Action, Column, Filter, Menu, Panel, RecordOutput, Resource, register
from apps.core.web.registry import resources


class ChangeOutput(serializers.Serializer):
    field = serializers.CharField()
    old = serializers.CharField()
    new = serializers.CharField()


class AuditSubjectOutput(serializers.ModelSerializer):
    class Meta:
        model = AuditSubject
        fields = ["kind", "record_id", "label"]


class AuditEventOutput(RecordOutput):
    changes = ChangeOutput(many=True)
    subjects = AuditSubjectOutput(many=True)

    class Meta:
        model = AuditEvent
        fields = [
            *("at", "actor", "actor_name", "origin", "action", "summary", "changes", "reason", "subjects"),
            *("previous_hash", "hash"),
        ]


class JobOutput(RecordOutput):
    class Meta:
        model = Job
        fields = ["task", "title", "status", "attempts", "steps_done", "steps", "activity", "error", "finished_at"]


def _mentions(address: str) -> QuerySet[AuditSubject]:
    path, record_id = address.split("/")
    kinds = [resource.model.record_kind() for resource in resources() if resource.path == path]
    return AuditSubject.objects.filter(kind__in=kinds, record_id=record_id)


def _about(events: QuerySet[Any], address: str) -> QuerySet[Any]:
    return events.filter(pk__in=_mentions(address).values("event_id"))


def _last_mention(address: str) -> AuditSubject | None:
    return _mentions(address).order_by("-event_id").first()


_ABOUT = serializers.RegexField(
    r"^[a-z-]+/[0-9]{1,18}$",
    required=False,
    style={"input_type": "hidden"},
    help_text="One record's history, as in `samples/12`.",
)
_WHEN = Column("at", html=lambda event: conventions.moment_text(event.at, seconds=True), sort="id")

register(
    Resource(
        path="audit-events",
        model=AuditEvent,
        output=AuditEventOutput,
        menu=Menu.SETUP,
        menu_order=70,
        queryset=lambda: AuditEvent.objects.select_related("actor").prefetch_related("subjects"),
        columns=[
            _WHEN,
            Column("actor_name", sort=""),
            Column("summary", sort=""),
            Column("reason", sort=""),
            Column("origin", minor=True),
            Column("changes_in_words", _("changes"), export_only=True),
            Column("id", _("number"), export_only=True),
            Column("hash", sort="", export_only=True),
        ],
        facts=[_WHEN, Column("actor_name"), Column("origin"), Column("reason"), Column("hash")],
        filters=[
            Filter("actor"),
            Filter("origin"),
            Filter("at", label=_("Date")),
            Filter(
                "action",
                label=_("Action"),
                field=serializers.CharField(required=False, max_length=80, style={"input_type": "hidden"}),
            ),
            Filter("about", label=_("History of"), field=_ABOUT, apply=_about, shown=_last_mention),
        ],
        subtitle=lambda event: event.summary,
        panels=[Panel("core/event.html")],
    )
)

_JOB_STATUS = Column("status", tones={"done": "good", "failed": "bad", "running": "busy"})

register(
    Resource(
        path="jobs",
        model=Job,
        output=JobOutput,
        menu=Menu.SETUP,
        menu_order=80,
        menu_roles=MANAGERS,
        columns=[
            Column("title", sort=""),
            _JOB_STATUS,
            Column("created_at", sort="id"),
            Column("finished_at", sort=""),
            Column("error", sort=""),
        ],
        facts=[
            Column("subject_id", _("about"), html=jobs.subject_of),
            *(Column(name) for name in ("created_at", "finished_at", "attempts", "activity", "error")),
        ],
        filters=[Filter("status")],
        status=_JOB_STATUS,
        empty=_("Work that runs in the background, such as evaluating a run, is listed here."),
        actions=[
            Action(
                "retry",
                _("Try again"),
                jobs.retry_job,
                applies=lambda job: job.status == Job.Status.FAILED,
                tone="primary",
                done=_("Started again."),
                then=lambda job, _record: jobs.subject_of(job).get_absolute_url() or job.get_absolute_url(),
            )
        ],
    )
)
