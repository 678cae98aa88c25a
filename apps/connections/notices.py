"""Telling staff what waits for them: each thing once, and whatever is new in one mail."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory, User
from apps.connections.mailing import add_mail, why_no_mail
from apps.connections.models import Mail, Notice, NoticeChoice
from apps.core.conventions import moment_text
from apps.core.models import Record
from apps.core.roles import STAFF, SUPERVISORS
from apps.core.transactions import exclusive
from apps.runs.queries import review_queue, runs_at_the_bench
from apps.samples.queries import holding_clock, running_out, waiting_for_analysis

_LINES_PER_HEADING = 50
_KEYS_PER_QUERY = 500


@dataclass(frozen=True)
class _Item:
    topic: str
    heading: str
    key: str
    text: str
    path: str
    audience: frozenset[int] | None = None
    """The ids of the users it concerns, if not all who chose its topic."""


def send_notices() -> None:
    choices = NoticeChoice.objects.exclude(user__email="").select_related("user").order_by("pk")
    readers = [choice for choice in choices if choice.topics and choice.user.has_any_role(STAFF)]
    if not readers or why_no_mail():
        return
    items = [*_clocks(), *_runs([choice.user for choice in readers]), *_samples()]
    for choice in readers:
        wanted = [item for item in items if item.topic in choice.topics]
        _tell(choice.user, [item for item in wanted if item.audience is None or choice.user_id in item.audience])


def _tell(user: User, items: list[_Item]) -> None:
    if not _untold(user, items):
        return
    with exclusive():
        groups: dict[str, list[_Item]] = {}
        for item in _untold(user, items):
            groups.setdefault(item.heading, []).append(item)
        if not groups:
            return
        Notice.objects.bulk_create(Notice(user=user, key=item.key) for group in groups.values() for item in group)
        counts = "; ".join(f"{heading} ({len(group)})" for heading, group in groups.items())
        shown = [
            (heading, group[:_LINES_PER_HEADING], len(group[_LINES_PER_HEADING:])) for heading, group in groups.items()
        ]
        add_mail(Mail.Purpose.NOTICE, user.email, f"{Laboratory.current()}: {counts}", {"groups": shown})


def _untold(user: User, items: list[_Item]) -> list[_Item]:
    told: set[str] = set()
    for start in range(0, len(items), _KEYS_PER_QUERY):
        keys = [item.key for item in items[start : start + _KEYS_PER_QUERY]]
        told.update(Notice.objects.filter(user=user, key__in=keys).values_list("key", flat=True))
    return [item for item in items if item.key not in told]


def _clocks() -> Iterator[_Item]:
    for sample in running_out():
        deadline = sample.holding_deadline
        text = _("%(sample)s, %(client)s: %(left)s, until %(deadline)s") % {
            "sample": sample,
            "client": sample.client.name,
            "left": holding_clock(sample).text,
            "deadline": moment_text(deadline) if deadline else "",
        }
        key = _key("clock", sample, deadline)
        yield _Item("clocks", _("Holding clocks running out"), key, text, sample.get_absolute_url())


def _runs(readers: list[User]) -> Iterator[_Item]:
    reviewers = frozenset(user.pk for user in readers if user.has_any_role(SUPERVISORS))
    for run in review_queue().prefetch_related("workers"):
        text = _("%(run)s, %(method)s, from %(who)s") % {"run": run, "method": run.method, "who": run.submitted_by}
        others = reviewers - {worker.pk for worker in run.workers.all()}
        key = _key("review", run, run.submitted_at)
        yield _Item("runs", _("Runs to review"), key, text, run.get_absolute_url(), others)
    for run in runs_at_the_bench().exclude(sent_back_for=""):
        theirs = frozenset(filter(None, [run.analyst_id, run.submitted_by_id]))
        key = _key("sent back", run, run.submitted_at)
        yield _Item("runs", _("Runs sent back"), key, f"{run}: {run.sent_back_for}", run.get_absolute_url(), theirs)


def _samples() -> Iterator[_Item]:
    for sample in waiting_for_analysis():
        text = f"{sample}, {sample.client.name}: {sample.method}"
        key = _key("waiting", sample, None)
        yield _Item("samples", _("Samples waiting for analysis"), key, text, sample.get_absolute_url())


def _key(what: str, record: Record, occasion: datetime | None) -> str:
    """A new deadline, or a run submitted anew, is news again."""
    return f"{what} {record.pk} {occasion.timestamp() if occasion else ''}".strip()
