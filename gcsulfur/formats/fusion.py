"""Run data of the Inficon Micro GC Fusion (`.fusion-data`), which is JSON."""

import json
import re
from typing import Any, TypeVar

import numpy as np

from gcsulfur import limits
from gcsulfur.errors import InputError
from gcsulfur.formats._build import check_count, even_trace, label, make_channel, make_injection, make_peak, within
from gcsulfur.formats.options import ReadOptions
from gcsulfur.signals import Acquisition, Channel, VendorPeak
from gcsulfur.words import marked as _

_T = TypeVar("_T")


def recognises(text: str) -> bool:
    return bool(re.match(r'\s*\{\s*"', text))


def read(text: str, options: ReadOptions) -> list[Acquisition]:
    limits.refuse_larger(limits.MAX_REPORT_BYTES, len(text), _("for JSON"))
    limits.refuse_above(limits.MAX_REPORT_PARTS, text.count("[") + text.count("{"), _("JSON lists and objects"))
    try:
        run = json.loads(text, parse_int=float)
    except json.JSONDecodeError as error:
        raise InputError(_("line {line}: the JSON is cut short or damaged", line=error.lineno)) from None
    except RecursionError:
        raise InputError(_("the JSON is nested too deeply")) from None
    detectors = _get(run, "detectors", dict)
    if not detectors:
        raise InputError(_("this JSON has no detectors, so it is not Inficon Fusion run data"))
    limits.refuse_above(limits.MAX_CHANNELS, len(detectors), _("channels in an injection"))
    channels = []
    for name, detector in detectors.items():
        with within(label(name)):
            channels.append(_channel(name, detector))
    sample_name = _get(_get(run, "annotations", dict), "name", str)
    return [make_injection(sample_name, _get(run, "runTimeStamp", str), channels, options)]


def _get(parent: Any, key: str, kind: type[_T]) -> _T:
    """A member of the given type, or that type's empty value if it is absent."""
    if not isinstance(parent, dict) or not isinstance(parent.get(key), kind | None):
        raise InputError(_("{key!r} is not laid out as in Fusion run data", key=key))
    return parent.get(key) or kind()


def _channel(name: str, detector: Any) -> Channel:
    values, rate_hz = _get(detector, "values", list), _get(detector, "nValuesPerSecond", float)
    if set(map(type, values)) - {float}:
        raise InputError(_("the values are not all numbers"))
    expected = _get(detector, "nValuesExpected", float)
    if 0 < len(values) < expected:
        check_count(len(values), expected)
    trace = even_trace(0.0, 1 / (60 * rate_hz) if rate_hz else 0.0, np.array(values)) if values else None
    analysis = _get(detector, "analysis", dict)
    peaks = [_peak(peak) for peak in _get(analysis, "peaks", list) if _get(peak, "area", float)]
    if trace is None and "peaks" not in analysis:
        raise InputError(_("the module has no values and no peaks"))
    return make_channel(name, "", trace, peaks if "peaks" in analysis else None)


def _peak(peak: dict[str, Any]) -> VendorPeak:
    if peak.get("top") is None:
        raise InputError(_("a peak has no time"))
    return make_peak(_get(peak, "top", float) / 60, peak["area"], _get(peak, "height", float), _get(peak, "label", str))
