"""Permeation generators. Each change of tubes, oven or flow is a version, so an injection is valued as it was made."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import records
from apps.core.refusals import Refusal
from apps.core.roles import KEEPERS
from apps.core.transactions import service
from apps.standards.models import PermeationTube, Standard, StandardVersion
from apps.standards.services import _versions
from apps.standards.services._common import new_code, require_kind, require_open
from gcsulfur import permeation
from gcsulfur.errors import InputError

_FIELDS = (*_versions.SETTING_FIELDS, "balance_gas")
_DEFAULTS = {"rates": StandardVersion.Rates.CERTIFIED, "flow_reference_c": 25.0}
_MOST_TUBES = 50


@service(KEEPERS)
def create_generator(
    *, actor: User, tubes: Sequence[PermeationTube], flow_ml_min: float, oven_c: float, code: str = "", **details: Any
) -> Standard:
    values = _DEFAULTS | _versions.split(details, _FIELDS) | {"flow_ml_min": flow_ml_min, "oven_c": oven_c}
    version = _setting(values, tubes)
    standard = Standard(code=new_code(Standard, code, "GEN"), kind=Standard.Kind.GENERATOR, **details)
    records.add(actor, standard, "standard.created", _("Set up the generator %s") % standard)
    return _versions.put_in_force(actor, standard, version, "standard.set", _("Set %s") % standard, tubes=tubes)


@service(KEEPERS)
def change_setting(
    *,
    actor: User,
    standard: Standard,
    tubes: Sequence[PermeationTube] | None = None,
    valid_from: datetime | None = None,
    **values: Any,
) -> Standard:
    """Injections before `valid_from` keep the old setting. What is not given stays."""
    require_kind(standard, Standard.Kind.GENERATOR)
    require_open(standard)
    tubes = standard.current.tube_list if tubes is None else tubes
    at = _versions.after(standard.current, valid_from)
    version = _setting(_versions.carried(standard.current, _FIELDS) | values, tubes, at)
    version.valid_from = at
    summary = _("Changed the setting of %s") % standard
    return _versions.put_in_force(actor, standard, version, "standard.set", summary, tubes=tubes)


@service(KEEPERS)
def correct_setting(
    *,
    actor: User,
    version: StandardVersion,
    reason: str,
    tubes: Sequence[PermeationTube] | None = None,
    valid_from: datetime | None = None,
    **values: Any,
) -> Standard:
    """Mend a typing error in a setting, for every injection that it applied to. What is not given stays."""
    standard = _versions.require_correctable(version, reason, Standard.Kind.GENERATOR)
    tubes = version.tube_list if tubes is None else tubes
    mended = _setting(_versions.carried(version, _FIELDS) | values, tubes, already_in=version.tube_list)
    _versions.as_correction(mended, version, valid_from)
    summary = _("Corrected the setting of %s") % standard
    return _versions.put_in_force(actor, standard, mended, "standard.corrected", summary, tubes=tubes, reason=reason)


def _setting(
    values: dict[str, Any],
    tubes: Sequence[PermeationTube],
    at: datetime | None = None,
    already_in: Sequence[PermeationTube] = (),
) -> StandardVersion:
    version = StandardVersion(source=StandardVersion.Source.SETTING, **values)
    if not 0 < len(tubes) <= _MOST_TUBES:
        raise Refusal.invalid("tubes", _("Choose from 1 to %d tubes.") % _MOST_TUBES)
    for tube in tubes:
        if tube not in already_in and tube.status != PermeationTube.Status.READY:
            state = {"tube": tube, "status": tube.get_status_display().lower()}
            raise Refusal.invalid("tubes", _("%(tube)s is not fit for use (%(status)s).") % state)
        if at and not tube.is_steady(at):
            raise Refusal.invalid("tubes", _("%s was not yet in equilibrium then.") % tube)
        try:
            permeation.loss_ng_min(tube.described(at, weighed=version.rates == StandardVersion.Rates.WEIGHED))
        except InputError:
            message = _("%s has no rate yet. It needs two weighings after equilibrium that show a loss.")
            raise Refusal.invalid("tubes", message % tube) from None
    return version
