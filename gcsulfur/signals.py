"""What every instrument file is read into."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Trace:
    """A detector's signal: finite values at strictly increasing times."""

    time_min: Floats
    signal: Floats


@dataclass(frozen=True)
class VendorPeak:
    """A row of a file's own peak table, in the vendor's units."""

    rt_min: float
    area: float
    height: float | None = None
    name: str | None = None


@dataclass(frozen=True)
class Channel:
    """One signal of an injection. `detector` is given where the file names it apart from the channel."""

    name: str
    unit: str
    trace: Trace | None = None
    vendor_peaks: tuple[VendorPeak, ...] = ()
    detector: str = ""
    vendor_found_no_peaks: bool = False

    @property
    def has_peak_table(self) -> bool:
        """A blank's empty peak table is a result; a file exported without its peak table is not."""
        return bool(self.vendor_peaks) or self.vendor_found_no_peaks


@dataclass(frozen=True)
class Acquisition:
    """One injection as the instrument recorded it. `acquired_at` is naive when the file gives no offset."""

    sample_name: str
    acquired_at: datetime | None
    channels: tuple[Channel, ...]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class InstrumentFile:
    format: str
    injections: tuple[Acquisition, ...]
