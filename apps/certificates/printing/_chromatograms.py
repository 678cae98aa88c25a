"""The first injection that each sample's results rest on, as a line and labels placed by fractions of the frame."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from apps.certificates.printing._words import moment
from apps.chromatograms.traces import trace_of
from apps.core.conventions import with_decimal_mark
from apps.runs.models import Evaluation
from apps.runs.queries import integrations_of
from gcsulfur.peaks import thin
from gcsulfur.signals import Trace

_BUCKETS = 700
_HEADROOM = 0.3
_LABEL_GAP = 0.016


def plots(content: Mapping[str, Any], evaluation: Evaluation) -> list[dict[str, Any]]:
    integrations, drawn = integrations_of(evaluation), []
    for number in content["findings"]["samples"]:
        for index in evaluation.result["samples"][number]["injections"][:1]:
            injection = evaluation.result["injections"][index]
            used = integrations.get(evaluation.document["injections"][index]["id"])
            if used and (trace := trace_of(used.chromatogram, used.chromatogram.channel)):
                title = _("%(sample)s, injected %(at)s") % {"sample": number, "at": moment(injection["at"])}
                unit = used.chromatogram.sulfur["unit"]
                drawn.append(
                    {
                        "title": _("%s, integrated by hand") % title if used.is_manual else title,
                        "x_label": _("Time (min)"),
                        "y_label": _("Signal (%s)") % unit if unit else _("Signal"),
                        **_plot(thin(trace, buckets=_BUCKETS), injection["peaks"]),
                    }
                )
    return drawn


def _plot(trace: Trace, peaks: Any) -> dict[str, Any]:
    start, end = float(trace.time_min[0]), float(trace.time_min[-1])
    height = float(np.ptp(trace.signal)) or 1.0
    low = float(trace.signal.min()) - 0.04 * height
    high = low + (1 + _HEADROOM) * height
    across, down = (trace.time_min - start) / (end - start), (high - trace.signal) / (high - low)
    labels: list[tuple[float, float, str]] = []
    for peak in sorted((peak for peak in peaks if peak["rt_min"] is not None), key=lambda peak: peak["rt_min"]):
        x = (peak["rt_min"] - start) / (end - start)
        near = down[np.abs(across - x) < _LABEL_GAP / 2]
        if len(near):
            clear = max(x, labels[-1][0] + _LABEL_GAP) if labels else x
            labels.append((clear, float(near.min()), peak["compound"] or _("unknown")))
    points = " ".join(f"{1000 * x:.1f},{250 * y:.1f}" for x, y in zip(across, down, strict=True))
    return {
        "svg": '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1000 250">'
        f'<polyline fill="none" stroke="#14365c" stroke-width="1.1" stroke-linejoin="round" points="{points}"/></svg>',
        "labels": [label for label in labels if label[0] < 1],
        "x_ticks": _ticks(start, end, 10),
        "y_ticks": _ticks(low, high, 5),
    }


def _ticks(low: float, high: float, most: int) -> list[tuple[float, str]]:
    decade = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(decade * factor for factor in (1, 2, 5, 10) if (high - low) / (decade * factor) <= most)
    values = (count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1))
    return [((value - low) / (high - low), with_decimal_mark(f"{value:.8g}")) for value in values]
