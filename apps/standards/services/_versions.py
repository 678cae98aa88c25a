"""Checking what a standard is said to hold, and making that its next version."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import clock, conventions, records
from apps.core.audit import Change
from apps.core.models import Record
from apps.core.refusals import Refusal, require_reason
from apps.methods.queries import catalogue
from apps.standards.models import PermeationTube, Standard, StandardVersion
from apps.standards.models.version import MIXTURE
from apps.standards.queries import withdrawn_basis
from apps.standards.services._common import by_now, compound_code, expiry_of, require_kind
from gcsulfur.compounds import SULFUR_G_MOL
from gcsulfur.units import molar_volume

MIXTURE_FIELDS = (
    "unit",
    "components",
    "uncertainty_pct",
    "balance_gas",
    "balance_g_mol",
    "certificate_number",
    "certified_on",
    "traceable_to",
    "expires_on",
)
SETTING_FIELDS = ("rates", "flow_ml_min", "flow_reference_c", "flow_uncertainty_pct", "oven_c", "oven_uncertainty_c")
_LEAST_CONCENTRATION = 1e-9


def split(details: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """Take the named entries out of `details`."""
    return {name: details.pop(name) for name in names if name in details}


def carried(version: StandardVersion, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(version, name) for name in names}


def mixture(source: str, **values: Any) -> StandardVersion:
    """A version of a cylinder or blend, checked but not saved."""
    version = StandardVersion(source=source, **values)
    version.components = _checked_components(version.components, version.unit)
    version.expires_at = expiry_of(version.expires_on)
    if version.unit == StandardVersion.Unit.MG_KG and not version.balance_gas:
        raise Refusal.invalid("balance_gas", _("A standard in mg/kg is converted through its balance gas: name it."))
    if (version.balance_gas == MIXTURE) != (version.balance_g_mol is not None):
        raise Refusal.invalid("balance_g_mol", _("Give a molar mass for a mixed balance gas, and only for that."))
    if version.certified_on and version.certified_on > clock.today():
        raise Refusal.invalid("certified_on", _("This is in the future."))
    if version.expires_on and version.certified_on and version.expires_on < version.certified_on:
        raise Refusal.invalid("expires_on", _("This is before the day it was certified."))
    return version


def _checked_components(rows: Sequence[Mapping[str, Any]] | Mapping[str, float], unit: str) -> list[dict[str, Any]]:
    if isinstance(rows, Mapping):
        rows = [{"compound": name, "value": value} for name, value in rows.items()]
    if not rows:
        raise Refusal.invalid("components", _("Give at least one component."))
    compounds, checked = catalogue(), dict[str, dict[str, Any]]()
    for index, row in enumerate(rows):
        code = compound_code(compounds, row["compound"], f"components[{index}].compound")
        if code in checked:
            raise Refusal.invalid(f"components[{index}].compound", _("%s is listed twice.") % code)
        if not row["value"] >= _LEAST_CONCENTRATION:
            raise Refusal.invalid(f"components[{index}].value", _("This is too small to be a concentration."))
        checked[code] = {"compound": code, "value": float(row["value"]), "uncertainty_pct": row.get("uncertainty_pct")}
    parts_per_million = sum(
        row["value"] * (molar_volume(25.0) / (SULFUR_G_MOL * compounds[code].sulfur_atoms))
        if unit == StandardVersion.Unit.NG_S_ML
        else row["value"]
        for code, row in checked.items()
    )
    if parts_per_million > 1e6:
        raise Refusal.invalid("components", _("These add up to more than the whole gas."))
    return list(checked.values())


def after(previous: StandardVersion, at: datetime | None, field: str = "valid_from") -> datetime:
    """When a version that follows `previous` comes into force."""
    at = by_now(at)
    if previous.valid_from and at < previous.valid_from:
        message = _("Version %(number)d came into force later than this, at %(time)s.")
        values = {"number": previous.number, "time": conventions.moment_text(previous.valid_from)}
        raise Refusal.invalid(field, message % values)
    return at


def require_correctable(version: StandardVersion, reason: str, *kinds: Standard.Kind) -> Standard:
    standard = Standard.objects.get(pk=version.standard_id)
    require_kind(standard, *kinds)
    require_reason(reason)
    if mended := standard.versions.filter(corrects=version).first():
        message = _("This version was already corrected.")
        raise Refusal("stale", message, _("Correct version %d, which replaced it.") % mended.number)
    return standard


def as_correction(version: StandardVersion, wrong: StandardVersion, valid_from: datetime | None) -> StandardVersion:
    """Make `version` stand wherever `wrong` did."""
    version.corrects_id, version.valid_from, version.compared_at = wrong.pk, wrong.valid_from, wrong.compared_at
    if version.expires_on == wrong.expires_on:
        version.expires_at = wrong.expires_at
    if valid_from and wrong.valid_from:
        standing = wrong.standard.versions.filter(correction__isnull=True)
        version.valid_from = after(standing.get(place=wrong.place - 1), valid_from)
        if following := standing.filter(place=wrong.place + 1, valid_from__lt=version.valid_from).first():
            raise Refusal.invalid("valid_from", _("Version %d had come into force by then.") % following.number)
    return version


def put_in_force(
    actor: User,
    standard: Standard,
    version: StandardVersion,
    action: str,
    summary: str,
    *,
    tubes: Sequence[PermeationTube] = (),
    about: Iterable[Record] = (),
    reason: str = "",
) -> Standard:
    latest = standard.current if standard.current_id else None
    previous = version.corrects or latest
    version.standard, version.reason = standard, reason
    version.number = standard.versions.count() + 1
    version.place = version.corrects.place if version.corrects else latest.place + 1 if latest else 1
    version.save()
    version.tubes.set(tubes)
    before, now = _in_words(previous) if previous else {}, _in_words(version)
    changes = [
        Change(label, before.get(label, ""), text) for label, text in now.items() if text != before.get(label, "")
    ]
    if version.corrects and len(changes) == 1:
        raise Refusal("unchanged", _("Nothing was changed."), _("Type the right value over the wrong one."), status=400)
    values: dict[str, Any] = {}
    if previous == latest:
        values = {"current": version, **(standing_under(version) if standard.is_open else {})}
    touched = [version, *tubes, *filter(None, [version.corrects, version.compared_with]), *about]
    return records.change(actor, standard, action, summary, values, about=touched, changes=changes, reason=reason)


def standing_under(version: StandardVersion) -> dict[str, str]:
    """The status, and the reason for it, of a standard that is neither retired nor withdrawn."""
    if withdrawn := withdrawn_basis(version):
        reason = _("It rests on %s, which was withdrawn.") % withdrawn
        return {"status": Standard.Status.SUSPENDED, "status_reason": reason}
    unassayed = version.source == StandardVersion.Source.RECIPE
    return {"status": Standard.Status.AWAITING_ASSAY if unassayed else Standard.Status.IN_USE, "status_reason": ""}


def _in_words(version: StandardVersion) -> dict[str, str]:
    names = ("number", "valid_from", "compared_with", *MIXTURE_FIELDS, *SETTING_FIELDS)
    values = carried(version, names) | {"tubes": version.tube_list}
    values["components"] = [
        f"{row['compound']} {row['value']}"
        + ("" if row["uncertainty_pct"] is None else f" ± {row['uncertainty_pct']} %")
        for row in version.components
    ]
    fields: dict[str, Any] = {name: StandardVersion._meta.get_field(name) for name in values}
    return {str(capfirst(fields[name].verbose_name)): records.in_words(value) for name, value in values.items()}
