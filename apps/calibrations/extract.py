"""The part of an evaluation that is the calibration's own."""

import hashlib
import json
import re
from collections.abc import Mapping
from typing import Any

from apps.methods.models import MethodVersion
from gcsulfur.methods import METHODS

# What changes the area that a given gas gives, or the way it is read.
_RESPONSE_SETTINGS = (
    "response",
    "exponent",
    "use_height",
    "areas",
    "loop_ml",
    "split_ratio",
    "detector",
    "pfpd_column",
    "carrier_gas",
    "carrier_flow_ml_min",
)


def response_basis(method_version: MethodVersion) -> str:
    settings = method_version.settings
    return _digest([method_version.method, {key: settings[key] for key in _RESPONSE_SETTINGS if key in settings}])


def standard_code(name: str) -> str:
    """A run that used two settings of one generator calls the later one `GEN-1 v3`."""
    return re.sub(r" v\d+$", "", name)


def calibration_part(result: Mapping[str, Any]) -> dict[str, Any]:
    injections = {str(i): shot for i, shot in enumerate(result["injections"]) if shot["role"] == "calibration"}
    used = {level["standard"] for curve in result["calibration"].values() for level in curve["levels"]}
    return {
        "algorithm": result["algorithm"],
        "calibration": result["calibration"],
        "linearity": result["linearity"],
        "standards": {name: stated for name, stated in result["standards"].items() if name in used},
        "injections": injections,
        "vials": {name: vial for name, vial in result["vials"].items() if vial["role"] == "calibration"},
        "checks": [check for check in result["checks"] if _is_the_calibrations(check, result)],
    }


def fingerprint(part: Mapping[str, Any], *others: object) -> str:
    """Later injections age a calibration's checks, and moving a row renumbers it. Neither makes it another."""
    outcomes = sorted({(c["rule"], c.get("compound", ""), c["status"]) for c in part["checks"]})
    shots = [(shot["id"], shot["at"], shot["note"]) for shot in part["injections"].values()]
    return _digest([_without_positions(part["calibration"]), part["linearity"], shots, outcomes, *others])


def _is_the_calibrations(check: Mapping[str, Any], result: Mapping[str, Any]) -> bool:
    if check["scope"] != "run":
        return False
    if "injection" in check:
        return result["injections"][check["injection"]]["role"] == "calibration"
    rule = METHODS[result["method"]].rule(check["rule"])
    return bool(rule and rule.of_calibration) and "sample" not in check


def _without_positions(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_positions(item) for key, item in value.items() if key != "injection"}
    return [_without_positions(item) for item in value] if isinstance(value, list) else value


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
