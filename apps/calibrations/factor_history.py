"""How an instrument's response factor has moved, with what was done to the instrument meanwhile."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils.translation import gettext as _

from apps.calibrations import drawings
from apps.calibrations.models import Calibration
from apps.core import clock
from apps.core.charts import Chart
from apps.core.refusals import Refusal
from apps.instruments.models import Instrument, Maintenance
from apps.methods.queries import catalogue
from gcsulfur.errors import InputError
from gcsulfur.methods import METHODS

DEFAULT_DAYS = 365
MOST_POINTS = 1000


@dataclass(frozen=True)
class FactorPoint:
    calibration: Calibration
    response_factor: float
    change_pct: float | None
    """From the last calibration before it that passed with the same settings."""
    settings_changed: bool


@dataclass(frozen=True)
class FactorHistory:
    method: str
    compound: str
    compounds: list[str]
    points: list[FactorPoint]
    maintenance: list[Maintenance]
    has_more: bool

    @property
    def chart(self) -> Chart:
        return drawings.factors(self)

    @property
    def entries(self) -> list[FactorPoint | Maintenance]:
        """Calibrations and maintenance together, the newest first."""
        timed: list[tuple[datetime, FactorPoint | Maintenance]] = [(work.at, work) for work in self.maintenance]
        timed += [(point.calibration.calibrated_at, point) for point in self.points]
        return [entry for _at, entry in sorted(timed, key=lambda pair: pair[0], reverse=True)]


def factor_history(
    instrument: Instrument, method: str = "", compound: str = "", days: int = DEFAULT_DAYS
) -> FactorHistory:
    """By default, of the method last calibrated and of its reference compound."""
    current = instrument.calibrations.filter(status=Calibration.Status.CURRENT).defer("result_text")
    current = current.order_by("-calibrated_at", "-pk")
    method = method or current.values_list("method", flat=True).first() or ""
    newest = list(current.filter(method=method, calibrated_at__gte=clock.now() - timedelta(days))[: MOST_POINTS + 1])
    calibrations = newest[:MOST_POINTS][::-1]
    order = [known.code for known in catalogue()]
    compounds = sorted({code for found in calibrations for code in found.response_factors}, key=order.index)
    code = _code_of(compound) if compound else _usual_compound(method, compounds)
    points = _points([found for found in calibrations if code in found.response_factors], code)
    maintenance = _maintenance_since(instrument, points[0].calibration.calibrated_at) if points else []
    return FactorHistory(method, code, compounds, points, maintenance, len(newest) > MOST_POINTS)


def _code_of(name: str) -> str:
    try:
        return catalogue()[name].code
    except InputError:
        raise Refusal.invalid("compound", _("This is not in the compound list.")) from None


def _usual_compound(method: str, compounds: list[str]) -> str:
    reference = METHODS[method].reference_compound if method else None
    return reference if reference and reference in compounds else next(iter(compounds), "")


def _points(calibrations: list[Calibration], code: str) -> list[FactorPoint]:
    points: list[FactorPoint] = []
    last_passed: dict[str, float] = {}
    for calibration in calibrations:
        factor, basis = calibration.response_factors[code], calibration.response_basis
        change_pct = 100 * (factor / last_passed[basis] - 1) if basis in last_passed else None
        changed = bool(points) and points[-1].calibration.response_basis != basis
        points.append(FactorPoint(calibration, factor, change_pct, changed))
        if calibration.verdict == Calibration.Verdict.PASS:
            last_passed[basis] = factor
    return points


def _maintenance_since(instrument: Instrument, start: datetime) -> list[Maintenance]:
    return list(instrument.maintenance.filter(is_void=False, at__gte=start).order_by("-at")[:MOST_POINTS])[::-1]
