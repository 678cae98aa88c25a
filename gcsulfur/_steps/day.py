"""The state of an evaluation, which its steps fill in."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from gcsulfur._steps.judge import Judge
from gcsulfur._steps.shot import Shot
from gcsulfur.compounds import Compound
from gcsulfur.results import Calibration, Check, Linearity, Reading, SampleResult, SpikeRecovery, Step, VialResult
from gcsulfur.run import Run, Settings
from gcsulfur.uncertainty import Contribution
from gcsulfur.units import per_ppmv
from gcsulfur.words import marked as _

if TYPE_CHECKING:
    from gcsulfur._steps.amounts import Findings
    from gcsulfur._steps.curves import Fitted
    from gcsulfur.methods import Method


@dataclass(frozen=True)
class Stated:
    """A compound in a standard. Its `uncertainty` is relative."""

    ppmv: float
    working: list[Step]
    uncertainty: list[Contribution]


@dataclass
class Day:
    run: Run
    method: "Method"
    shots: list[Shot]  # in order of time, without the excluded ones
    excluded: list[Shot] = field(default_factory=list)
    analysis: int | None = None
    checks: list[Check] = field(default_factory=list)
    standards: dict[str, dict[str, Stated]] = field(default_factory=dict)
    times: dict[str, float] = field(default_factory=dict)
    curves: dict[str, "Fitted"] = field(default_factory=dict)
    findings: dict[str, "Findings"] = field(default_factory=dict)
    in_blank: set[str] = field(default_factory=set)
    calibration: dict[str, Calibration] = field(default_factory=dict)
    linearity: Linearity | None = None
    samples: dict[str, SampleResult] = field(default_factory=dict)
    spikes: list[SpikeRecovery] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    vials: dict[str, VialResult] = field(default_factory=dict)

    @property
    def settings(self) -> Settings:
        return self.run.settings

    @property
    def signal(self) -> str:
        return _("height") if self.settings.use_height else _("area")

    @property
    def signals(self) -> str:
        return _("heights") if self.settings.use_height else _("areas")

    def having(self, role: str, **keys: Any) -> list[Shot]:
        """The injections of a role that are in use."""
        return [
            shot
            for shot in self.shots
            if shot.role == role and not shot.note and all(getattr(shot.injection, k) == v for k, v in keys.items())
        ]

    def levels(self) -> list[list[Shot]]:
        """The calibration injections in use, by standard and relative amount."""
        levels: dict[tuple[str | None, float], list[Shot]] = {}
        for shot in self.having("calibration"):
            levels.setdefault((shot.injection.standard, shot.level), []).append(shot)
        return list(levels.values())

    def stated(self, shot: Shot) -> dict[str, Stated]:
        return self.standards[shot.injection.standard or ""]

    def judge(self, rule: str, *, own: bool = False, **subject: Any) -> Judge:
        subject = {"analysis": self.analysis, **subject}
        return Judge(self.method, self.settings, self.checks, self.method.rule(rule), own, subject)

    def compound(self, code: str | None) -> Compound | None:
        return self.run.catalogue.find(code) if code else None

    def atoms(self, code: str | None) -> int:
        """Sulfur atoms in a molecule; an unknown counts as having one."""
        compound = self.compound(code)
        return compound.sulfur_atoms if compound else 1

    def is_analyte(self, code: str | None) -> bool:
        return not self.method.analytes or code in self.method.analytes

    def missed(self, shot: Shot, code: str | None) -> bool:
        """Whether a compound is absent from an injection whose trace could not have shown it."""
        if code is None or shot.injection.searched_min is None or shot.peak_of(code) is not None:
            return False
        in_standard = self.curves[code].peaks if code in self.curves else ()
        width_min = max((source.peaks[peak].width_min or 0.0 for source, peak in in_standard), default=0.0)
        return not shot.searched(self.times.get(code), width_min)

    def per_sulfur_ppmv(self, unit: str, code: str | None = None) -> float:
        """How much of a unit one ppmv of sulfur is, when it is held in this compound."""
        code = "H2S" if self.method.basis == "as H2S" else code
        settings = self.settings
        factor = per_ppmv(
            unit,
            self.compound(code),
            reference_c=settings.reference_c,
            loop_ml=settings.loop_ml,
            gas_g_mol=self.method.gas_g_mol,
        )
        return factor / self.atoms(code)

    def sulfur_in(self, unit: str) -> float:
        """How much of a unit one ppmv of sulfur is, as sulfur."""
        return per_ppmv(unit, reference_c=self.settings.reference_c, loop_ml=self.settings.loop_ml)

    def reporting_limit(self, code: str | None) -> float:
        """In ppmv of sulfur on the column."""
        if code in self.settings.reporting_limits:
            return self.settings.reporting_limits[code] / self.per_sulfur_ppmv(self.method.unit, code)
        return (self.settings.reporting_limit or 0.0) / self.per_sulfur_ppmv(self.method.limit_unit, code)

    def detection_limit(self, code: str | None) -> float | None:
        """In ppmv of sulfur on the column."""
        limit = self.settings.detection_limits.get(code or "")
        return None if limit is None else limit / self.per_sulfur_ppmv(self.method.unit, code)
