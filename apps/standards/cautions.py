"""What to know before using a standard or a tube. The checks of a run decide; these only warn ahead."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.utils.translation import gettext as _

from apps.core import clock
from apps.core.conventions import date_text, number_text
from apps.methods.queries import catalogue
from apps.standards.models import PermeationTube, Standard
from apps.standards.queries import EXPIRING_DAYS, corrected_reference
from apps.standards.tube_state import state_of
from gcsulfur.families import is_disulfide

_OVEN_TOLERANCE_C = 0.1
_FLOW_TOLERANCE_PCT = 2.0


@dataclass(frozen=True)
class Caution:
    message: str
    severe: bool = False


def about_standard(standard: Standard) -> list[Caution]:
    return sorted(_standard(standard), key=lambda caution: not caution.severe)


def about_tube(tube: PermeationTube) -> list[Caution]:
    return sorted(_tube(tube), key=lambda caution: not caution.severe) if tube.is_open else []


def _standard(standard: Standard) -> Iterator[Caution]:
    if standard.status_reason:
        severe = standard.status != Standard.Status.RETIRED
        yield Caution(f"{standard.get_status_display()}: {standard.status_reason}", severe)
    if not standard.is_open:
        return
    version = standard.current
    if standard.status == Standard.Status.AWAITING_ASSAY:
        yield Caution(_("No run can use this blend until its assay is recorded (D5303 3.4)."))
    yield from _expiry(standard.code, version.expires_at, version.expires_on)
    if standard.is_generator:
        yield from _generator(standard)
        return
    if version.source == version.Source.CERTIFIED_HERE and version.expires_on is None:
        yield Caution(_("It has no last day of use. Give it one with “Correct”."))
    if mended := corrected_reference(version):
        message = _("The values of %s were corrected after this one was measured against it. Measure it again.")
        yield Caution(message % mended, severe=True)
    compounds = catalogue()
    disulfides = [code for code in version.compounds if is_disulfide(compounds[code])]
    if disulfides and len(version.compounds) > 1:
        message = _("Disulfides can degrade a mixed standard (D5504 6.2.4), and this one holds %s. Check it often.")
        yield Caution(message % ", ".join(disulfides))
    last = standard.pressures.filter(is_void=False).order_by("at", "pk").last()
    if last and standard.minimum_pressure_kpa is not None and last.pressure_kpa < standard.minimum_pressure_kpa:
        message = _("The last reading, %(pressure)s %(unit)s, is under its lowest usable pressure. Retire it.")
        yield Caution(message % {"pressure": number_text(last.pressure), "unit": last.unit}, severe=True)
    unstated = [row["compound"] for row in version.components if row["uncertainty_pct"] is None]
    if unstated and version.uncertainty_pct is None and standard.status == Standard.Status.IN_USE:
        message = _("No uncertainty is entered for %s, so that of every result made with it will be too small.")
        yield Caution(message % ", ".join(unstated))


def _generator(standard: Standard) -> Iterator[Caution]:
    version = standard.current
    if (version.flow_uncertainty_pct or 0) > _FLOW_TOLERANCE_PCT:
        yield Caution(_("The diluent flow is not known to within 2 % (D5504 6.1.1.2)."), severe=True)
    for tube in version.tube_list:
        if not tube.is_open:
            yield Caution(_("%s was discarded. Change the setting to other tubes.") % tube, severe=True)
        if round(abs((version.oven_c or 0) - tube.certified_c), 9) > _OVEN_TOLERANCE_C:
            message = _("The oven is more than 0.1 °C from the %(degrees)s °C of %(tube)s (D5504 6.1.1.1).")
            yield Caution(message % {"degrees": number_text(tube.certified_c), "tube": tube}, severe=True)
        yield from about_tube(tube)


def _tube(tube: PermeationTube) -> Iterator[Caution]:
    now, state = clock.now(), state_of(tube)
    if tube.status == PermeationTube.Status.COMPROMISED:
        yield Caution(_("%s failed its inspection. Discard it (D5504 6.1.1.3).") % tube, severe=True)
    yield from _expiry(tube.code, tube.expires_at, tube.expires_on)
    if tube.spent_at and tube.spent_at < now:
        yield Caution(_("%s has under 10 %% of its liquid left. Discard it (D5504 6.1.1.3).") % tube, severe=True)
    elif tube.spent_at and tube.spent_at < now + timedelta(days=EXPIRING_DAYS):
        message = _("%(tube)s will be down to 10 %% of its liquid on %(day)s. Order another.")
        yield Caution(message % {"tube": tube, "day": date_text(tube.spent_at)})
    if not tube.standing_weighings():
        yield Caution(_("%s has not been weighed yet.") % tube)
    elif tube.weighing_due_at and tube.weighing_due_at < now:
        message = _("%(tube)s was due to be weighed on %(day)s. Weigh it before the next calibration.")
        yield Caution(message % {"tube": tube, "day": date_text(tube.weighing_due_at)}, severe=True)
    if state.rates_disagree:
        message = _(
            "The weighings of %(tube)s differ from its certified rate by %(difference)s %%, more than their "
            "uncertainties allow. Check the oven's temperature, or set the generator to use the weighed rate."
        )
        yield Caution(message % {"tube": tube, "difference": number_text(state.difference_pct or 0.0, 2)})


def _expiry(code: str, expires_at: datetime | None, last_day: date | None) -> Iterator[Caution]:
    if expires_at is None or last_day is None:
        return
    values = {"code": code, "day": date_text(last_day)}
    if expires_at < clock.now():
        yield Caution(_("%(code)s expired on %(day)s. Have it certified again, or replace it.") % values, severe=True)
    elif expires_at < clock.now() + timedelta(days=EXPIRING_DAYS):
        yield Caution(_("%(code)s expires on %(day)s.") % values)
