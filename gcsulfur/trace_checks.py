"""The six rules that look at the shape of a chromatogram, judged from its stored peaks.

`reported` maps a position in `integration.peaks` to what a result calls that peak; other peaks are not judged.
A rule returns one finding for each breach or, with none, one finding that says so.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from gcsulfur.peaks import Integration, Peak, PeakFlag
from gcsulfur.words import marked as _
from gcsulfur.words import sentences

# Noise is quoted peak to peak when a detector is specified; ±3 standard deviations hold 99.7 % of it.
_PEAK_TO_PEAK = 6.0
# Below this a hydrocarbon peak is too small to quench anything, even if it is the only one on its channel.
_LARGE_SIGNAL_TO_NOISE = 100.0


@dataclass(frozen=True)
class Finding:
    rule: str
    breached: bool
    message: str
    value: float | None = None
    limit: float | None = None
    compound: str | None = None


def saturation(integration: Integration, reported: Mapping[int, str]) -> list[Finding]:
    """Flat-topped peaks (D5504 9.5, D6228 9.5)."""
    fault = sentences(
        _("{PEAK} has a flat top: the detector was over its range, so the area is too low."),
        _("Dilute and inject again."),
    )
    found = _flagged("saturation", PeakFlag.SATURATED, fault, integration, reported)
    return found or [Finding("saturation", False, _("No peak has a flat top."))]


def self_quench(integration: Integration, reported: Mapping[int, str]) -> list[Finding]:
    """M-shaped peaks (D6228 8.2.3.2)."""
    fault = sentences(
        _("{PEAK} is M-shaped."),
        _("In a flame that is one compound in overload: dilute it."),
        _("Otherwise it is two: split it."),
    )
    found = _flagged("self_quench", PeakFlag.M_SHAPED, fault, integration, reported)
    return found or [Finding("self_quench", False, _("No peak is M-shaped."))]


def resolution(
    integration: Integration,
    reported: Mapping[int, str],
    limit_pct: float = 5.0,
    elsewhere: Mapping[int, str] | None = None,
) -> list[Finding]:
    """The valley between reported neighbours, in % of the smaller one's height (D6228 8.3, D5303 6.3).

    Peaks that are reported from `elsewhere`, another dilution, count only as the larger neighbour.
    """
    peaks, found, worst, names = integration.peaks, [], 0.0, {**(elsewhere or {}), **reported}
    for first, second in pairwise(sorted(names)):
        valley = min(peak.valley_after for peak in peaks[first:second])
        smaller = min(first, second, key=lambda index: peaks[index].height)
        if smaller not in reported:
            continue
        share = 100 * valley / peaks[smaller].height
        worst = max(worst, share)
        if round(share, 9) > limit_pct:
            message = sentences(
                _(
                    # xgettext:no-python-format
                    "{PEAK} and {OTHER} are not separated: the valley is {share:.1f} % of the smaller peak.",
                    PEAK=_called(peaks[first], names[first]),
                    OTHER=_called(peaks[second], names[second]),
                    share=share,
                ),
                _("Check the column, flow and oven program."),
            )
            found.append(Finding("resolution", True, message, share, limit_pct, reported[smaller]))
    return found or [Finding("resolution", False, _("Neighbouring peaks are separated."), worst, limit_pct)]


def hydrocarbon_quench(
    integration: Integration, reported: Mapping[int, str], hydrocarbon: Integration, limit_pct: float = 1.0
) -> list[Finding]:
    """Sulfur peaks under a hydrocarbon peak that holds over `limit_pct` of its channel's area (D6228 8.2.3.1)."""
    total = sum(peak.area for peak in hydrocarbon.peaks)
    large = [peak for peak in hydrocarbon.peaks if peak.signal_to_noise >= _LARGE_SIGNAL_TO_NOISE]
    found, worst = [], 0.0
    for index, name in sorted(reported.items()):
        peak = integration.peaks[index]
        over = max((other for other in large if _elutes_under(peak, other)), key=lambda p: p.area, default=None)
        if over is None:
            continue
        share = 100 * over.area / total
        worst = max(worst, share)
        if round(share, 9) > limit_pct:
            message = sentences(
                _(
                    # xgettext:no-python-format
                    "{PEAK} elutes under the hydrocarbon peak at {rt_min:.2f} min ({share:.1f} % of that channel) and "
                    "may read low.",
                    PEAK=_called(peak, name),
                    rt_min=over.rt_min,
                    share=share,
                ),
                _("Separate them, or dilute and compare."),
            )
            found.append(Finding("hydrocarbon_quench", True, message, share, limit_pct, name))
    clear = _("No sulfur peak elutes under a large hydrocarbon peak.")
    return found or [Finding("hydrocarbon_quench", False, clear, worst, limit_pct)]


def sensitivity(noise: float, projected_height: float, limit: float = 2.0) -> list[Finding]:
    """The height that the calibration projects for 0.1 mg/kg, over the peak-to-peak noise (D5303 6.2)."""
    if noise <= 0:
        return [Finding("sensitivity", False, _("The trace shows no noise."), None, limit)]
    ratio = projected_height / (_PEAK_TO_PEAK * noise)
    breached = round(ratio, 9) < limit
    message = _("0.1 mg/kg would give {ratio:.3g} times the peak-to-peak noise.", ratio=ratio)
    remedy = " " + _("Service the detector or inject more.") if breached else ""
    return [Finding("sensitivity", breached, message + remedy, ratio, limit)]


def _flagged(
    rule: str, flag: PeakFlag, fault: str, integration: Integration, reported: Mapping[int, str]
) -> list[Finding]:
    return [
        Finding(rule, True, fault.format(PEAK=_called(integration.peaks[index], name)), compound=name)
        for index, name in sorted(reported.items())
        if flag in integration.peaks[index].flags
    ]


def _called(peak: Peak, name: str) -> str:
    return _("{COMPOUND} at {rt_min:.2f} min", COMPOUND=name, rt_min=peak.rt_min)


def _elutes_under(peak: Peak, other: Peak) -> bool:
    """Whether the upper half of `peak` reaches into the part of `other` that is above 5 % of its height."""
    whole = 2.08 * other.width_min  # a Gaussian's width at 5 % of its height
    tailing = max(other.tailing or 1.0, 0.55)
    front = whole / (2 * tailing)
    start, end = max(other.rt_min - front, other.start_min), min(other.rt_min + whole - front, other.end_min)
    return start <= peak.rt_min + peak.width_min / 2 and peak.rt_min - peak.width_min / 2 <= end
