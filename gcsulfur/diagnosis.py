"""What a combination of failed checks points to, where a standard names the cause."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from statistics import median
from typing import Any

from gcsulfur.compounds import COMPOUNDS, Catalogue
from gcsulfur.families import is_thiol
from gcsulfur.words import marked as _

_HEAVY_G_MOL = 88  # Tetrahydrothiophene, the butyl thiols and up.
_SAME_RESPONSE = 0.05
_EQUIMOLAR_REFERENCE = {"D5504": "H2S", "D6228": "DMS"}

_Check = Mapping[str, Any]


@dataclass(frozen=True)
class Diagnosis:
    """`rules` names the breached checks that it explains."""

    cause: str
    clause: str
    rules: tuple[str, ...]
    message: str


@dataclass(frozen=True)
class _Evidence:
    checks: tuple[_Check, ...]
    method: str
    catalogue: Catalogue

    def breaches(self, rule: str) -> list[_Check]:
        return [check for check in self.checks if check["rule"] == rule and check["status"] in ("fail", "warn")]

    def measured(self, rule: str) -> list[_Check]:
        """Breaches with a value: a QC injection that was never run says nothing about the instrument."""
        return [check for check in self.breaches(rule) if check.get("value") is not None]

    def passes(self, rule: str) -> list[_Check]:
        return [check for check in self.checks if check["rule"] == rule and check["status"] == "pass"]

    def holds(self, rule: str) -> bool:
        return bool(self.passes(rule)) and not self.measured(rule)

    def reactive(self, name: str | None) -> bool | None:
        """Whether metal and oxygen take it up. None for a total or an unknown."""
        compound = self.catalogue.find(name or "")
        return None if compound is None else compound.code == "H2S" or is_thiol(compound)


def diagnose(
    checks: Iterable[_Check], *, method: str, readings: Iterable[_Check] = (), catalogue: Catalogue = COMPOUNDS
) -> tuple[Diagnosis, ...]:
    """Read an evaluation's `checks` and `readings`. Empty when no known pattern fits, which is better than a guess."""
    evidence = _Evidence(tuple(checks), method, catalogue)
    return (*_response(evidence), *_carry_over(evidence, readings), *_flame(evidence))


def _response(evidence: _Evidence) -> Iterator[Diagnosis]:
    losses = _reactive_losses(evidence)
    if losses:
        yield Diagnosis(
            "reactive_loss",
            "D5504 7.1.3, 8.2.4",
            losses,
            _(
                "Only hydrogen sulfide or thiols are low, which points to a degraded standard or an active inlet: try "
                "a fresh standard, then passivate or replace the lines and liner."
            ),
        )
    recoveries = tuple(rule for rule in ("spike", "dilution") if evidence.measured(rule))
    if recoveries and evidence.measured("equimolar") and evidence.holds("duplicate"):
        if not {*recoveries, "equimolar"} <= set(losses):
            yield Diagnosis(
                "ceramic_tubes",
                "D5504 7.2.2",
                (*recoveries, "equimolar"),
                _(
                    "Duplicates agree while recovery and equimolar response both fail, which points to the burner's "
                    "ceramic tubes: inspect them and replace them if they are spent."
                ),
            )
    elif recoveries and not losses and evidence.holds("check_standard") and not evidence.measured("equimolar"):
        yield Diagnosis(
            "matrix_interference",
            "D5504 7.2, 9.6.1",
            recoveries,
            _(
                "The standard reads true but recovery in the sample does not, which points to the sample's matrix: "
                "dilute the sample and spike the dilution."
            ),
        )
    closing = evidence.measured("check_standard")
    all_low = closing and all(check["value"] > 0 for check in closing) and not evidence.passes("check_standard")
    if evidence.method == "D5504" and all_low and any(evidence.reactive(c.get("compound")) is False for c in closing):
        yield Diagnosis(
            "combustion_zone",
            "D5504 9.6.2",
            ("check_standard",),
            _(
                "Every compound of the closing standard is low, which points to the detector's combustion zone: check "
                "its gases, vacuum and tubes, then recalibrate."
            ),
        )


def _reactive_losses(evidence: _Evidence) -> tuple[str, ...]:
    rules = ["equimolar"] if _reactive_respond_less(evidence) else []
    # A loss raises a response factor and a standard's deviation, and lowers a recovery.
    for rule, perfect, sign in (("check_standard", 0, 1), ("daily_drift", 0, 1), ("spike", 100, -1)):
        breaches = [check for check in evidence.measured(rule) if evidence.reactive(check.get("compound")) is not None]
        if (
            breaches
            and all(evidence.reactive(c["compound"]) and sign * (c["value"] - perfect) > 0 for c in breaches)
            and any(evidence.reactive(check.get("compound")) is False for check in evidence.passes(rule))
        ):
            rules.append(rule)
    return tuple(rules)


def _reactive_respond_less(evidence: _Evidence) -> bool:
    """When H2S is the reference and is itself lost, the stable compounds are the ones that fail. So compare groups."""
    if not evidence.measured("equimolar") or evidence.method not in _EQUIMOLAR_REFERENCE:
        return False
    factors = {_EQUIMOLAR_REFERENCE[evidence.method]: 1.0} | {
        check.get("compound"): 1 + check["value"] / 100
        for check in (*evidence.passes("equimolar"), *evidence.measured("equimolar"))
        if check.get("value") is not None
    }
    stable = [factor for name, factor in factors.items() if evidence.reactive(name) is False]
    reactive = [factor for name, factor in factors.items() if evidence.reactive(name)]
    if not (stable and reactive):
        return False
    usual = median(stable)
    margin = _SAME_RESPONSE * usual
    return max(stable) <= usual + margin < max(reactive) and min(stable + reactive) >= usual - margin


def _carry_over(evidence: _Evidence, readings: Iterable[_Check]) -> Iterator[Diagnosis]:
    failed = evidence.measured("blank")
    dirty = {check.get("injection") for check in failed}
    # The check names only the largest peak, and a heavy compound may stand behind it.
    others = [one for one in readings if one["injection"] in dirty and (one["value"] or 0) >= one["reporting_limit"]]
    found = [evidence.catalogue.find(one.get("compound") or "") for one in (*failed, *others)]
    if heavy := dict.fromkeys(compound.name for compound in found if compound and compound.molar_mass >= _HEAVY_G_MOL):
        yield Diagnosis(
            "injection_valve",
            "D5504 9.4",
            ("blank",),
            _(
                "The blank holds heavy sulfur compounds ({COMPOUNDS}), which points to a worn injection valve: service "
                "it "
                "and run another blank.",
                COMPOUNDS=", ".join(heavy),
            ),
        )


def _flame(evidence: _Evidence) -> Iterator[Diagnosis]:
    affected = tuple(rule for rule in ("spike", "dilution") if evidence.measured(rule))
    if affected and evidence.breaches("methane_breakthrough"):
        yield Diagnosis(
            "rich_flame",
            "D5504 7.2",
            ("methane_breakthrough", *affected),
            _(
                "Methane comes through and recovery fails, which points to a flame too rich in hydrogen to burn the "
                "sample: reset the ratio of oxidant to fuel."
            ),
        )
