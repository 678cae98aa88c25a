"""Entering and re-certifying cylinders, mending their values, and their pressure log."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import attachments, records
from apps.core.models import Record, StoredFile
from apps.core.refusals import Refusal
from apps.core.roles import KEEPERS
from apps.core.transactions import exclusive, service
from apps.methods.queries import catalogue
from apps.standards.models import PressureReading, Standard, StandardVersion
from apps.standards.queries import descendants, require_trusted
from apps.standards.services import _versions
from apps.standards.services._common import by_now, new_code, require_kind, require_open
from apps.standards.services._versions import MIXTURE_FIELDS
from gcsulfur.results import SampleResult

Document = tuple[StoredFile, str]
"""What `files.write` gave, and the file's name."""

_BALANCE = ("balance_gas", "balance_g_mol")
_MOST_PRESSURE_KPA = 50_000
_UNFIT_FLAGS = {"not_detected", "below_limit", "over_range", "incomplete"}


@service(KEEPERS)
def create_cylinder(*, actor: User, code: str = "", document: Document | None = None, **details: Any) -> Standard:
    """`components` are rows of `compound`, `value` and `uncertainty_pct`, or a mapping of compound to value."""
    version = _versions.mixture(StandardVersion.Source.SUPPLIER, **_versions.split(details, MIXTURE_FIELDS))
    standard = _add_cylinder(actor, code, **details)
    _versions.put_in_force(actor, standard, version, "standard.certified", _("Entered the values of %s") % standard)
    return _with_document(actor, standard, document)


@service(KEEPERS)
def recertify_cylinder(
    *,
    actor: User,
    standard: Standard,
    valid_from: datetime | None = None,
    document: Document | None = None,
    **values: Any,
) -> Standard:
    """Injections before `valid_from` keep the old values. Only the unit and the balance gas carry over."""
    require_kind(standard, Standard.Kind.CYLINDER)
    require_open(standard)
    kept = _versions.carried(standard.current, ["unit", *(() if "balance_gas" in values else _BALANCE)])
    version = _versions.mixture(StandardVersion.Source.SUPPLIER, **kept | values)
    version.valid_from = _versions.after(standard.current, valid_from)
    _versions.put_in_force(actor, standard, version, "standard.recertified", _("Re-certified %s") % standard)
    return _with_document(actor, standard, document)


@service(KEEPERS)
def correct_values(
    *, actor: User, version: StandardVersion, reason: str, valid_from: datetime | None = None, **values: Any
) -> Standard:
    """Mend a typing error in a version, for every injection that it applied to. What is not given stays."""
    standard = _versions.require_correctable(version, reason, Standard.Kind.CYLINDER, Standard.Kind.BLEND)
    kept = _versions.carried(version, (*MIXTURE_FIELDS, "compared_with"))
    mended = _versions.as_correction(_versions.mixture(version.source, **kept | values), version, valid_from)
    if version.source == StandardVersion.Source.CERTIFIED_HERE and any(
        getattr(mended, name) != getattr(version, name) for name in ("components", "unit", "valid_from")
    ):
        message = _("These values were not typed: they come from the analysis %s.") % version.certificate_number
        raise Refusal("certified_here", message, _("To change them, certify the cylinder again."))
    summary = _("Corrected the values of %s") % standard
    return _versions.put_in_force(actor, standard, mended, "standard.corrected", summary, reason=reason)


def certify_cylinder(
    actor: User,
    *,
    figures: SampleResult,
    reference: Standard,
    analysis_number: str,
    serial_number: str,
    name: str = "",
    balance_gas: str = "",
    expires_on: date | None = None,
    about: Iterable[Record] = (),
) -> Standard | None:
    """Make a cylinder that D5504 X1 certified a standard. For the service that approves the result to call.

    A cylinder already in the store under that serial number gets a new version. X1 states each component as H2S,
    while a standard holds ppmv of the compound: half as much for a disulfide. A component that was not measured
    within range is left out; with none left there is no standard.
    """
    components = _certified_components(figures)
    if not components:
        return None
    analysed_at = datetime.fromisoformat(figures["analysed_at"] or "")
    with exclusive():
        require_trusted(reference, analysed_at)
        standard = _known_cylinder(serial_number, reference, analysed_at)
        balance = _versions.carried(standard.current, _BALANCE) if standard else {}
        version = _versions.mixture(
            StandardVersion.Source.CERTIFIED_HERE,
            components=components,
            compared_with=reference,
            compared_at=analysed_at,
            certificate_number=analysis_number,
            certified_on=timezone.localdate(by_now(analysed_at)),
            expires_on=expires_on,
            **({"balance_gas": balance_gas} if balance_gas else balance),
        )
        version.valid_from = by_now(analysed_at) if standard else None
        standard = standard or _add_cylinder(actor, "", serial_number=serial_number[:80], name=name[:120])
        summary = _("Certified %(standard)s against %(reference)s") % {"standard": standard, "reference": reference}
        return _versions.put_in_force(actor, standard, version, "standard.certified", summary, about=about)


@service(KEEPERS)
def log_pressure(
    *, actor: User, standard: Standard, pressure: float, unit: str, at: datetime | None = None, note: str = ""
) -> PressureReading:
    require_kind(standard, Standard.Kind.CYLINDER, Standard.Kind.BLEND)
    reading = PressureReading(standard=standard, at=by_now(at), pressure=pressure, unit=unit, note=note)
    if not 0 <= reading.pressure_kpa <= _MOST_PRESSURE_KPA:
        raise Refusal.invalid("pressure", _("No cylinder holds this pressure. Check the number and its unit."))
    return records.add(actor, reading, "pressure.logged", _("Read the pressure of %s") % standard, about=[standard])


@service(KEEPERS)
def void_pressure(*, actor: User, reading: PressureReading, reason: str) -> PressureReading:
    if reading.is_void:
        raise Refusal("void", _("This reading is already void."))
    summary, about = _("Voided a pressure reading of %s") % reading.standard, [reading.standard]
    return records.change(actor, reading, "pressure.voided", summary, {"is_void": True}, about=about, reason=reason)


def _add_cylinder(actor: User, code: str, **details: Any) -> Standard:
    standard = Standard(code=new_code(Standard, code, "CYL"), kind=Standard.Kind.CYLINDER, **details)
    return records.add(actor, standard, "standard.created", _("Entered the cylinder %s") % standard)


def _with_document(actor: User, standard: Standard, document: Document | None) -> Standard:
    if document:
        attachments.attach(actor, standard, *document, _("Certificate of version %d") % standard.current.number)
    return standard


def _certified_components(figures: SampleResult) -> list[dict[str, Any]]:
    rows = []
    for code, component in figures["components"].items():
        as_h2s, expanded = component["value"], component["expanded_uncertainty"]
        if not as_h2s or _UNFIT_FLAGS.intersection(component["flags"]):
            continue
        budget = component["uncertainty"]
        complete = not (budget and budget["missing"])
        rows.append(
            {
                "compound": code,
                "value": as_h2s / catalogue()[code].sulfur_atoms,
                "uncertainty_pct": min(100.0, 100 * expanded / as_h2s) if expanded and complete else None,
            }
        )
    return rows


def _known_cylinder(serial_number: str, reference: Standard, analysed_at: datetime) -> Standard | None:
    """The one open cylinder with that number, if this analysis can follow its latest version."""
    closed = [Standard.Status.RETIRED, Standard.Status.WITHDRAWN]
    alike = Standard.objects.filter(kind=Standard.Kind.CYLINDER, serial_number__iexact=serial_number)
    found = list(alike.exclude(status__in=closed)[:2]) if serial_number else []
    if len(found) != 1 or reference in (found[0], *descendants(found[0])):
        return None
    since = found[0].current.valid_from
    return None if since and since > analysed_at else found[0]
