"""Called by the run that a calibration belongs to, from its own services and jobs, which have checked the actor."""

import json
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from apps.calibrations import extract
from apps.calibrations.models import Calibration
from apps.calibrations.queries import calibration_of
from apps.core import records
from apps.core.models import Record
from apps.core.roles import Actor
from apps.core.transactions import exclusive
from apps.methods.models import MethodVersion
from apps.standards.models import Standard


def record_calibration(
    actor: Actor | None = None,
    *,
    run_id: int,
    run_number: str,
    method_version: MethodVersion,
    result: Mapping[str, Any],
    standards: Iterable[Standard] = (),
    about: Iterable[Record] = (),
) -> Calibration | None:
    """Keep an evaluation's calibration in place of the run's earlier one, unless nothing about it has changed."""
    if result["method"] != method_version.method:
        raise ValueError(f"A result of {result['method']} cannot calibrate {method_version}.")
    about = list(about)
    if not result["calibration"]:
        void_calibration(actor, run_id=run_id, reason=_("The run no longer gives a calibration."), about=about)
        return None
    part = extract.calibration_part(result)
    codes = {extract.standard_code(name) for name in part["standards"]}
    used = sorted({standard for standard in standards if standard.code in codes}, key=lambda standard: standard.pk)
    curves = part["calibration"]
    calibration = Calibration(
        instrument=method_version.instrument,
        method=method_version.method,
        method_version=method_version,
        calibrated_at=max(datetime.fromisoformat(curve["calibrated_at"]) for curve in curves.values()),
        run_id=run_id,
        run_number=run_number,
        verdict=result["calibration_verdict"],
        linearity=_linearity(part),
        levels=max(len({level["amount"] for level in curve["levels"]}) for curve in curves.values()),
        response_factors={code: curve["response_factor"] for code, curve in curves.items()},
        factor_unit=next(iter(curves.values()))["response_factor_unit"],
        response_basis=extract.response_basis(method_version),
        result_text=json.dumps(part),
        fingerprint=extract.fingerprint(part, method_version.pk, [standard.pk for standard in used]),
    )
    with exclusive():
        earlier = calibration.supersedes = calibration_of(run_id)
        if earlier and earlier.fingerprint == calibration.fingerprint:
            return earlier
        if earlier:
            summary = _("%s was evaluated again, which gave a new calibration.") % run_number
            records.change(actor, earlier, "calibration.superseded", summary, {"status": Calibration.Status.SUPERSEDED})
        summary = _("Recorded the calibration of %(run)s: %(verdict)s.")
        summary %= {"run": run_number, "verdict": calibration.get_verdict_display().lower()}
        records.add(actor, calibration, "calibration.recorded", summary, about=about)
        calibration.standards.set(used)
    return calibration


def void_calibration(actor: Actor | None = None, *, run_id: int, reason: str, about: Iterable[Record] = ()) -> None:
    """The run's calibration, if it has one, is no longer in force."""
    with exclusive():
        if calibration := calibration_of(run_id):
            summary = _("The calibration of %s is no longer in force.") % calibration.run_number
            void = {"status": Calibration.Status.VOID}
            records.change(actor, calibration, "calibration.voided", summary, void, about=about, reason=reason)


def _linearity(part: Mapping[str, Any]) -> str:
    if part["linearity"]:
        return Calibration.Linearity.ESTABLISHED
    breached = any(check["rule"] == "linearity" and check["status"] in ("fail", "warn") for check in part["checks"])
    return Calibration.Linearity.NOT_LINEAR if breached else Calibration.Linearity.NOT_TESTED
