"""What one certificate's reader may see of a run that also held other people's samples."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from gcsulfur.results import Check, Result

_PROSE = ("message", "title", "numbers", "note", "excluded", "label")
# With these an injection keeps its place in the day, on which the run's own checks depend.
_PLACE_IN_THE_DAY = ("role", "sample", "at", "vial", "analysis", "excluded", "standard", "sample_ml", "standard_ml")
_OF_THE_RUN = (
    *("format", "algorithm", "method", "unit", "basis", "reference_c", "loop_ml", "significant_figures", "standards"),
    *("retention_min", "calibration", "calibration_verdict", "linearity", "spikes", "modifications"),
)


def renamed(text: str, names: Mapping[str, str]) -> str:
    """Whole words only, in any letter case, so that S-1 is not found in S-10."""
    if not names:
        return text
    folded = {old.casefold(): new for old, new in names.items()}
    pattern = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    return re.sub(rf"(?<![^\W_])(?:{pattern})(?![^\W_])", lambda m: folded.get(m[0].casefold(), "…"), text, flags=re.I)


@dataclass(frozen=True)
class Disclosure:
    """Other samples lose their names. They lose their peaks too, unless one of the run's checks rests on them."""

    document: Mapping[str, Any]
    result: Result
    samples: Collection[str]
    other_names: Mapping[str, str] = field(default_factory=dict)
    """Further names to keep out of messages, each with the words that take its place."""

    @cached_property
    def aliases(self) -> dict[str, str]:
        others = (name for name in self.document["samples"] if name not in self.samples)
        return {name: f"another sample ({number})" for number, name in enumerate(others, 1)}

    def is_anothers(self, injection: Mapping[str, Any]) -> bool:
        return injection.get("sample") in self.aliases

    def keeps_peaks(self, injection: Mapping[str, Any]) -> bool:
        return not self.is_anothers(injection) or injection["sample"] in self._relied_on

    def run_file(self) -> dict[str, Any]:
        """Injections keep their positions, so the result's references to them hold."""
        document = self.document
        return {
            **document,
            "samples": {
                self.aliases.get(name, name): {} if name in self.aliases else entry
                for name, entry in document["samples"].items()
            },
            "vials": {self._vial_aliases.get(name, name): vial for name, vial in document.get("vials", {}).items()},
            "injections": [self._without_names(self._injection(injection)) for injection in document["injections"]],
        }

    def result_file(self) -> dict[str, Any]:
        return self._without_names(part_of(self.result, self.samples, self._vial_aliases))

    @cached_property
    def _relied_on(self) -> set[str | None]:
        checks = [check for check in self.result["checks"] if check["scope"] == "run"]
        vials = {check["vial"] for check in checks if "vial" in check}
        in_vials = (i.get("sample") for i in self.document["injections"] if i.get("vial") in vials)
        spiked = (spike["sample"] for spike in self.result["spikes"])
        return {*(check.get("sample") for check in checks), *in_vials, *spiked}

    @cached_property
    def _vial_aliases(self) -> dict[str, str]:
        names = dict.fromkeys(i["vial"] for i in self.document["injections"] if i.get("vial") and self.is_anothers(i))
        return {name: f"another vial ({number})" for number, name in enumerate(names, 1)}

    def _injection(self, injection: Mapping[str, Any]) -> dict[str, Any]:
        if not self.is_anothers(injection):
            return dict(injection)
        if self.keeps_peaks(injection):
            shown = dict(injection)
        else:
            shown = {**{key: injection[key] for key in _PLACE_IN_THE_DAY if key in injection}, "peaks": []}
        if shown.get("vial"):
            shown["vial"] = self._vial_aliases[shown["vial"]]
        if shown.get("excluded"):
            shown["excluded"] = "The reason is withheld."
        return shown

    def _without_names(self, value: Any, key: str = "") -> Any:
        if not self.aliases and not self.other_names:
            return value
        if isinstance(value, dict):
            return {name: self._without_names(item, name) for name, item in value.items()}
        if isinstance(value, list):
            return [self._without_names(item, key) for item in value]
        if key == "sample":
            return self.aliases.get(value, value)
        return renamed(value, {**self.other_names, **self.aliases}) if key in _PROSE and value else value


def part_of(result: Result, samples: Collection[str], vial_aliases: Mapping[str, str] | None = None) -> dict[str, Any]:
    """These samples and the run's own figures. Even the verdict on the whole run would speak of the others."""

    def shown(check: Check) -> Mapping[str, Any]:
        alias = (vial_aliases or {}).get(check.get("vial", ""))
        return {**check, "vial": alias, "message": "", "working": []} if alias else check

    of_samples = {index for name in samples for index in result["samples"][name]["injections"]}
    return {
        **{key: value for key, value in result.items() if key in _OF_THE_RUN},
        "samples": {name: result["samples"][name] for name in samples},
        "injections": [
            injection if index in of_samples or injection["role"] not in ("sample", "spike") else None
            for index, injection in enumerate(result["injections"])
        ],
        "vials": {name: vial for name, vial in result["vials"].items() if vial["sample"] in (None, *samples)},
        "checks": [shown(c) for c in result["checks"] if c["scope"] == "run" or c.get("sample") in samples],
    }
