"""What other apps may ask about calibrations. Every answer is as of a time, so a late evaluation gets its day's."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.calibrations.extract import response_basis
from apps.calibrations.models import Calibration
from apps.core import clock, conventions
from apps.core.refusals import Refusal
from apps.instruments.queries import last_maintenance
from apps.methods.models import MethodVersion
from apps.methods.queries import current_versions
from apps.standards.queries import require_trusted

DUE_SOON_DAYS = 7
_MOST_OFFERED = 20
_LONGEST_LIFE = timedelta(days=3660)
_NOT_CURRENT = [status for status in Calibration.Status if status != Calibration.Status.CURRENT]


@dataclass(frozen=True)
class LinearityStanding:
    """Whether an instrument's response under a method is known to be linear. `problem` says why not."""

    method_version: MethodVersion
    study: Calibration | None
    due_at: datetime | None
    problem: str
    required: bool
    due_soon: bool

    @property
    def in_force(self) -> bool:
        return not self.problem

    @property
    def top_ppmv(self) -> dict[str, float]:
        return self.study.result["linearity"]["top_ppmv"] if self.study and self.in_force else {}


def calibration_of(run_id: int) -> Calibration | None:
    return Calibration.objects.filter(run_id=run_id, status=Calibration.Status.CURRENT).first()


def history_for(
    method_version: MethodVersion, before: datetime, *, until: datetime | None = None, run_id: int | None = None
) -> dict[str, Any]:
    """A run file's `history`, for a run whose calibration starts at `before` and whose last injection is at `until`."""
    until = max(until or before, before)
    history: dict[str, Any] = {}
    if study := linearity_study(method_version, until, run_id=run_id):
        history["linearity"] = study.result["linearity"]
    if maintenance := last_maintenance(method_version.instrument, until):
        history["maintenance_at"] = clock.utc_text(maintenance.at)
    passed = _standing(method_version, run_id).filter(verdict=Calibration.Verdict.PASS, calibrated_at__lt=before)
    if method_version.definition.rule("daily_drift") and (previous := _first_trusted(passed)):
        history["response_factors"] = dict(sorted(previous.response_factors.items()))
        history["calibrated_at"] = clock.utc_text(previous.calibrated_at)
    return history


def linearity_study(method_version: MethodVersion, at: datetime, *, run_id: int | None = None) -> Calibration | None:
    """The study that `history_for` names. The evaluation judges its age, and any maintenance since."""
    study = _last_study(_standing(method_version, run_id).filter(calibrated_at__lt=at))
    return study if study and _shows_linearity(study, method_version) else None


def usable_calibrations(method_version: MethodVersion, at: datetime | None = None) -> list[Calibration]:
    """Those that a run starting at this time may use in place of its own, the newest first."""
    at = at or clock.now()
    life = _life(method_version, "calibration_age", timedelta(hours=1)) or _LONGEST_LIFE
    recent = _standing(method_version).filter(calibrated_at__range=(at - life, at)).select_related("method_version")
    return [found for found in recent[:_MOST_OFFERED] if not _obstacle(found, method_version, at)]


def require_usable_calibration(calibration: Calibration, method_version: MethodVersion, at: datetime) -> None:
    if obstacle := _obstacle(calibration, method_version, at):
        message = _("The calibration of %(run)s cannot be used: %(why)s.")
        message %= {"run": calibration.run_number, "why": obstacle}
        raise Refusal("calibration_unusable", message, _("Choose another, or calibrate in this run."))


def distrust_of(calibration: Calibration) -> str:
    """Why a standard that it rests on cannot be trusted; empty when all can."""
    try:
        for standard in calibration.standards.select_related("current"):
            require_trusted(standard, calibration.calibrated_at)
    except Refusal as refusal:
        return refusal.message
    return ""


def linearity_standing(method_version: MethodVersion, at: datetime | None = None) -> LinearityStanding:
    at = at or clock.now()
    method, settings = method_version.definition, method_version.parsed_settings
    rule = method.rule("linearity_current")
    required = rule is not None and settings.response == "linear" and method.severity(rule, settings) != "off"
    study = _last_study(_standing(method_version).filter(calibrated_at__lte=at))
    life = _life(method_version, "linearity_current", timedelta(days=1))
    maintenance = last_maintenance(method_version.instrument, at)
    due_at, problem = None, ""
    if study is None:
        problem = _("No study is on record for these settings.")
    elif not _shows_linearity(study, method_version):
        due_at, problem = study.calibrated_at, _("The latest study found the response not linear within the limit.")
    else:
        due_at = study.calibrated_at + life if life is not None else None
        if maintenance and maintenance.at > study.calibrated_at:
            due_at = min(maintenance.at, due_at or maintenance.at)
            problem = _("The instrument was serviced on %s.") % conventions.date_text(maintenance.at)
        elif due_at and due_at < at:
            problem = _("It ran out on %s.") % conventions.date_text(due_at)
    due_soon = bool(problem) or (due_at is not None and due_at - at <= timedelta(days=DUE_SOON_DAYS))
    return LinearityStanding(method_version, study, due_at, problem, required, required and due_soon)


def linearity_due() -> list[LinearityStanding]:
    """Where an instrument in service needs a study that is missing, ended or soon to end. The most pressing first."""
    versions = current_versions().filter(instrument__in_service=True)
    standings = (linearity_standing(version) for version in versions if version.definition.rule("linearity_current"))
    due = [standing for standing in standings if standing.due_soon]
    return sorted(due, key=lambda standing: standing.due_at or datetime.min.replace(tzinfo=UTC))


def _standing(method_version: MethodVersion, except_run_id: int | None = None) -> QuerySet[Calibration]:
    """Those that say something of the instrument's response under this version, the newest first."""
    # Nearly all are current. Asked for that status, SQLite would use its index and read every instrument's.
    current = Calibration.objects.exclude(status__in=_NOT_CURRENT)
    alike = current.filter(instrument_id=method_version.instrument_id, response_basis=response_basis(method_version))
    others = alike if except_run_id is None else alike.exclude(run_id=except_run_id)
    return others.defer("result_text").order_by("-calibrated_at", "-pk")


def _last_study(calibrations: QuerySet[Calibration]) -> Calibration | None:
    tested = (Calibration.Linearity.ESTABLISHED, Calibration.Linearity.NOT_LINEAR)
    # One query for both outcomes could not use the index, and would read all that was calibrated since.
    studies = filter(None, (_first_trusted(calibrations.filter(linearity=outcome)) for outcome in tested))
    return max(studies, key=lambda study: (study.calibrated_at, study.pk), default=None)


def _shows_linearity(study: Calibration, method_version: MethodVersion) -> bool:
    """One that passed only under a looser limit must not carry a version that claims the stricter one."""
    method, rule = method_version.definition, method_version.definition.rule("linearity")
    if rule is None or study.linearity != Calibration.Linearity.ESTABLISHED:
        return False
    curves = (study.result["calibration"][code] for code in study.result["linearity"]["top_ppmv"])
    worst_pct = max(abs(level["error_pct"]) for curve in curves for level in curve["levels"])
    return rule.admits(worst_pct, method.limit(rule, method_version.parsed_settings))


def _first_trusted(calibrations: QuerySet[Calibration]) -> Calibration | None:
    return next((found for found in calibrations.iterator(chunk_size=20) if not distrust_of(found)), None)


def _life(method_version: MethodVersion, rule_key: str, unit: timedelta) -> timedelta | None:
    method, settings = method_version.definition, method_version.parsed_settings
    rule = method.rule(rule_key)
    limit = method.limit(rule, settings) if rule and method.severity(rule, settings) != "off" else None
    return min(limit, _LONGEST_LIFE / unit) * unit if isinstance(limit, int | float) else None


def _obstacle(calibration: Calibration, method_version: MethodVersion, at: datetime) -> str:
    life = _life(method_version, "calibration_age", timedelta(hours=1))
    maintenance = last_maintenance(method_version.instrument, at)
    then, now = (version.settings.get("integration") for version in (calibration.method_version, method_version))
    obstacles = (
        (not method_version.definition.reuses_calibration, _("every run of this method needs its own")),
        (calibration.instrument_id != method_version.instrument_id, _("it is another instrument's")),
        (calibration.method != method_version.method, _("it is another method's")),
        (calibration.status == Calibration.Status.VOID, _("it is void")),
        (calibration.status == Calibration.Status.SUPERSEDED, _("that run has been evaluated again since")),
        (calibration.verdict != Calibration.Verdict.PASS, _("it failed its checks")),
        (distrust_of(calibration), _("it rests on a standard that was withdrawn")),
        (calibration.response_basis != response_basis(method_version), _("it was made with other settings")),
        (then != now, _("it was integrated with other settings")),
        (calibration.calibrated_at > at, _("it was made later")),
        (life is not None and at - calibration.calibrated_at > life, _("it is too old")),
        (maintenance and maintenance.at > calibration.calibrated_at, _("the instrument has been serviced since")),
    )
    return next((why for applies, why in obstacles if applies), "")
