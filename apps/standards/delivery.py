"""What a generator delivers, and the flow that would make it deliver something else."""

from dataclasses import dataclass
from datetime import datetime

from django.utils.translation import gettext as _

from apps.core import clock
from apps.core.refusals import Refusal
from apps.methods.queries import catalogue
from apps.standards.models import Standard, StandardVersion
from gcsulfur import permeation
from gcsulfur.errors import InputError


@dataclass(frozen=True)
class Delivered:
    compound: str
    rate_ng_min: float | None
    ppmv: float | None


@dataclass(frozen=True)
class Flow:
    flow_ml_min: float
    flow_reference_c: float
    components: list[Delivered]


def delivered(standard: Standard, at: datetime | None = None, flow_ml_min: float | None = None) -> list[Delivered]:
    """Nothing for a cylinder or blend. A compound has no figures while one of its tubes has no rate."""
    at = at or clock.now()
    version = standard.version_at(at)
    if not standard.is_generator:
        return []
    compounds, flow = catalogue(), flow_ml_min or version.flow_ml_min or 0.0
    return [
        Delivered(code, rate, rate and permeation.ppmv(compounds[code], rate, flow, _reference_c(version)))
        for code, rate in _rates(version, at).items()
    ]


def flow_for(standard: Standard, wanted_ppmv: float, compound: str = "") -> Flow:
    """`compound` may be left out when the generator holds only one."""
    if not standard.is_generator:
        raise Refusal("wrong_kind", _("%s is not a permeation generator.") % standard)
    version = standard.current
    rates = _rates(version, clock.now())
    wanted = catalogue().find(compound or (next(iter(rates)) if len(rates) == 1 else ""))
    if wanted is None or wanted.code not in rates:
        raise Refusal.invalid("compound", _("Choose one that its tubes hold: %s.") % ", ".join(rates))
    if not (rate := rates[wanted.code]):
        raise Refusal("no_rate", _("A tube of %s has no rate.") % wanted.code, _("Weigh it."))
    flow_ml_min = permeation.flow_for(wanted, rate, wanted_ppmv, _reference_c(version))
    return Flow(flow_ml_min, _reference_c(version), delivered(standard, flow_ml_min=flow_ml_min))


def _reference_c(version: StandardVersion) -> float:
    return 25.0 if version.flow_reference_c is None else version.flow_reference_c


def _rates(version: StandardVersion, at: datetime) -> dict[str, float | None]:
    weighed = version.rates == StandardVersion.Rates.WEIGHED
    tubes = [tube.described(at, weighed=weighed) for tube in version.tube_list]
    rates: dict[str, float | None] = {}
    for code in version.compounds:
        try:
            rates[code] = sum(permeation.rate_ng_min(tube) for tube in tubes if tube.compound == code)
        except InputError:
            rates[code] = None
    return rates
