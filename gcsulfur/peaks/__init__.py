"""From a trace to its peaks: the integrator, the analyst's corrections, and thinning for display."""

from gcsulfur.peaks._corrections import Correction, parse_corrections
from gcsulfur.peaks._editing import apply_corrections
from gcsulfur.peaks._integrator import ENDS_ON_A_PEAK, integrate
from gcsulfur.peaks._results import INTEGRATOR_VERSION, Integration, Peak, PeakFlag
from gcsulfur.peaks._settings import IntegrationSettings, TimedEvent
from gcsulfur.peaks._thinning import thin

__all__ = [
    "ENDS_ON_A_PEAK",
    "INTEGRATOR_VERSION",
    "Correction",
    "Integration",
    "IntegrationSettings",
    "Peak",
    "PeakFlag",
    "TimedEvent",
    "apply_corrections",
    "integrate",
    "parse_corrections",
    "thin",
]
