"""Taking a run through its method's steps."""

import json
from dataclasses import dataclass
from typing import Any, Self

from gcsulfur import ALGORITHM
from gcsulfur._steps.day import Day
from gcsulfur._steps.readings import take_readings
from gcsulfur._steps.shot import Shot
from gcsulfur.errors import InputError
from gcsulfur.methods import METHODS, Method
from gcsulfur.peaks import PeakFlag
from gcsulfur.results import Check, Result, Verdict
from gcsulfur.run import Injection, Run
from gcsulfur.words import marked as _


@dataclass(frozen=True)
class Evaluation:
    """`result` has the keys that `gcsulfur.results.Result` describes, and `text` is its JSON."""

    result: Result
    text: str

    @classmethod
    def of(cls, run: Run) -> Self:
        try:
            result = _evaluate(run)
            return cls(result, json.dumps(result, allow_nan=False, separators=(",", ":")))
        except InputError:
            raise
        except (OverflowError, ZeroDivisionError, ValueError) as error:
            message = _("the run's numbers are too large or too small to compute with; check its areas and amounts")
            raise InputError(message) from error

    @property
    def verdict(self) -> Verdict:
        return self.result["verdict"]

    def to_json(self) -> dict[str, Any]:
        """A copy of the result, as JSON gives it back."""
        return json.loads(self.text)


def _shots(run: Run, method: Method) -> list[Shot]:
    shots = []
    for index, injection in enumerate(run.injections):
        if injection.at is None or injection.peaks is None:
            raise InputError(
                _("injection {number} has no time or no peaks; make the run with parse_run", number=index + 1)
            )
        note = _("Excluded: {typed}", typed=injection.excluded) if injection.excluded else ""
        if injection.role not in method.roles:
            note = note or _("{method} makes no use of such an injection.", method=method.code)
        seen = injection if method.flame_photometric else _as_the_analyst_saw_it(injection)
        ambient = injection.ambient or run.ambient
        shots.append(Shot(index, seen, injection.at, ambient, run.settings, not method.uses_vials, note))
    return shots


def _as_the_analyst_saw_it(injection: Injection) -> Injection:
    """Two horns that an analyst has redrawn are no overload on a detector that cannot quench itself."""
    peaks = tuple(
        peak.model_copy(update={"flags": tuple(flag for flag in peak.flags if flag != PeakFlag.M_SHAPED)})
        if PeakFlag.MANUAL in peak.flags
        else peak
        for peak in injection.peaks or ()
    )
    return injection.model_copy(update={"peaks": peaks})


def _verdict(checks: list[Check]) -> Verdict:
    return "fail" if any(check["status"] == "fail" for check in checks) else "pass"


def _evaluate(run: Run) -> Result:
    method = METHODS[run.method]
    shots = _shots(run, method)
    in_use = sorted((shot for shot in shots if not shot.note), key=lambda shot: shot.at)
    day = Day(run, method, in_use, [shot for shot in shots if shot.note])
    for step in method.steps:
        step(day)
    take_readings(day)

    of_the_run = [check for check in day.checks if check["scope"] == "run"]
    for name, sample in day.samples.items():
        sample["verdict"] = _verdict([*of_the_run, *(check for check in day.checks if check.get("sample") == name)])
    calibration_verdict = _verdict([check for check in of_the_run if _concerns_calibration(check, day, shots)])
    return Result(
        format="labsys-result/1",
        algorithm=ALGORITHM,
        method=method.code,
        verdict=_verdict(day.checks),
        unit=method.unit,
        basis=method.basis,
        reference_c=run.settings.reference_c,
        loop_ml=run.settings.loop_ml,
        significant_figures=run.settings.significant_figures,
        standards={name: {code: s.ppmv for code, s in stated.items()} for name, stated in day.standards.items()},
        retention_min=day.times,
        calibration=day.calibration,
        calibration_verdict=calibration_verdict,
        linearity=day.linearity if calibration_verdict == "pass" else None,
        samples=day.samples,
        injections=[shot.to_json() for shot in shots],
        spikes=day.spikes,
        readings=day.readings,
        vials=day.vials,
        checks=day.checks,
        modifications=method.modifications(run.settings),
    )


def _concerns_calibration(check: Check, day: Day, shots: list[Shot]) -> bool:
    if "injection" in check:
        return shots[check["injection"]].role == "calibration"
    if "standard" in check and not day.having("calibration", standard=check["standard"]):
        return False
    rule = day.method.rule(check["rule"])
    return bool(rule and rule.of_calibration) and "sample" not in check
