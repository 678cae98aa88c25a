"""What keeps the laboratory fit to work: signals, standards, tubes and instruments."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.calibrations.queries import LinearityStanding, linearity_due
from apps.core import clock
from apps.core.conventions import date_text
from apps.core.roles import BENCH, KEEPERS
from apps.dashboard.cards._card import Item, Topic, due, joined
from apps.instruments.models import MaintenanceTask
from apps.instruments.queries import maintenance_due
from apps.quality.models import DetectionLimitStudy, Signal
from apps.quality.queries import detection_limits_due, open_signals
from apps.standards.models import PermeationTube, Standard
from apps.standards.queries import standards_expiring, tubes_to_replace, tubes_to_weigh


def _signal(signal: Signal) -> Item:
    detail = joined(signal.run, date_text(signal.at), "; ".join(map(str, signal.rule_labels)))
    return Item(signal, detail, _("Open"), "warn", label=str(signal.chart))


def _linearity(standing: LinearityStanding) -> Item:
    version = standing.method_version
    state, tone = due(standing.due_at) if standing.in_force and standing.due_at else (_("Not in force"), "bad")
    detail = standing.problem or _("Start a run with three levels.")
    return Item(version.instrument, detail, state, tone, label=joined(version.instrument.code, version.method))


def _expiring(standard: Standard) -> Item:
    last_day = standard.current.expires_on or clock.today()
    state, tone = (_("Expired"), "bad") if last_day < clock.today() else due(last_day)
    return Item(standard, joined(standard.name, _("last day %s") % date_text(last_day)), state, tone)


def _to_replace(tube: PermeationTube) -> Item:
    # xgettext:no-python-format
    ends = [(tube.spent_at, _("down to 10 % of its liquid")), (tube.expires_at, _("expires"))]
    known = [(when, why) for when, why in ends if when]
    if tube.status == PermeationTube.Status.COMPROMISED or not known:
        return Item(tube, tube.compound, tube.get_status_display(), "bad")
    when, why = min(known)
    return Item(tube, joined(tube.compound, why), *due(when))


def _maintenance(task: MaintenanceTask) -> Item:
    return Item(task.instrument, task.name, *due(task.due_on))


def _detection_limits(study: DetectionLimitStudy) -> Item:
    label = joined(study.instrument.code, study.method)
    return Item(study, _("To be verified again"), *due(study.due_on or clock.today()), label=label)


TOPICS = (
    Topic(
        "open_signals",
        gettext_lazy("Open signals"),
        BENCH,
        lambda _actor: open_signals(),
        _signal,
        "signals",
        [("status", Signal.Status.OPEN)],
    ),
    Topic(
        "linearity_due", gettext_lazy("Linearity due"), BENCH, lambda _actor: linearity_due(), _linearity, "instruments"
    ),
    Topic(
        "standards_expiring",
        gettext_lazy("Standards expiring"),
        KEEPERS,
        lambda _actor: standards_expiring(),
        _expiring,
        "standards",
        [("status", Standard.Status.IN_USE)],
    ),
    Topic(
        "tubes_to_weigh",
        gettext_lazy("Tubes to weigh"),
        KEEPERS,
        lambda _actor: tubes_to_weigh(),
        lambda tube: Item(tube, tube.compound, *due(tube.weighing_due_at)),
        "permeation-tubes",
    ),
    Topic(
        "tubes_to_replace",
        gettext_lazy("Tubes to replace"),
        KEEPERS,
        lambda _actor: tubes_to_replace(),
        _to_replace,
        "permeation-tubes",
    ),
    Topic(
        "maintenance_due",
        gettext_lazy("Maintenance due"),
        KEEPERS,
        lambda _actor: maintenance_due(),
        _maintenance,
        "maintenance-tasks",
    ),
    Topic(
        "detection_limits_due",
        gettext_lazy("Detection limits due"),
        BENCH,
        lambda _actor: detection_limits_due(),
        _detection_limits,
        "detection-limits",
    ),
)
