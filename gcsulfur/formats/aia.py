"""AIA/ANDI chromatography files: netCDF laid out as in ASTM E1947."""

import re
from collections.abc import Sequence
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from gcsulfur import limits
from gcsulfur.errors import InputError
from gcsulfur.formats._build import PER_MINUTE, even_trace, make_channel, make_injection, make_peak, make_trace
from gcsulfur.formats._columns import time_unit_in
from gcsulfur.formats._netcdf import Dataset, read_netcdf, write_netcdf
from gcsulfur.formats.options import ReadOptions
from gcsulfur.signals import Acquisition, Floats, Trace, VendorPeak
from gcsulfur.tables.text import excerpt
from gcsulfur.words import marked as _

# netCDF's own value for "never written" is near 1e37; E1947 files also use -9999.
_UNSET = -9999.0


def recognises(data: bytes) -> bool:
    return data[:4] in (b"CDF\x01", b"CDF\x02")


def read(data: bytes, options: ReadOptions) -> list[Acquisition]:
    dataset = read_netcdf(data)
    if "mass_values" in dataset.variables:
        raise InputError(
            _("this is an ANDI-MS file of mass spectra; export the detector's chromatogram as AIA instead")
        )

    def text(name: str) -> str:
        return _decode(dataset.attributes.get(name, np.empty(0)), options)

    written_unit = text("retention_unit") or text("retention_units")
    unit = time_unit_in(written_unit) if written_unit else "s"
    if unit is None:
        raise InputError(
            _("the retention unit {written_unit} is neither seconds nor minutes", written_unit=excerpt(written_unit))
        )
    trace, peaks = _trace(dataset, PER_MINUTE[unit]), _peaks(dataset, PER_MINUTE[unit], options)
    if trace is None and peaks is None:
        raise InputError(_("this netCDF file holds no chromatogram and no peak table"))
    channel = make_channel(text("detector_name"), text("detector_unit"), trace, peaks)
    stamp = re.sub(r"^(\d{4})\D(\d\d)\D(\d\d)\D", r"\1-\2-\3 ", text("injection_date_time_stamp"))
    return [make_injection(text("sample_name") or text("sample_id"), stamp, [channel], options)]


def _decode(letters: NDArray, options: ReadOptions) -> str:
    raw = letters[:2000].tobytes().split(b"\0")[0] if letters.dtype.kind == "S" and letters.ndim == 1 else b""
    try:
        return raw.decode().strip()
    except UnicodeDecodeError:
        return raw.decode(options.code_page, "replace").strip()


def _numbers(dataset: Dataset, name: str) -> Floats:
    values = dataset.variables.get(name, np.empty(0))
    if values.dtype.kind == "S" or values.ndim > 1:
        raise InputError(_("{name} is not a list of numbers", name=name))
    limits.refuse_above(limits.MAX_TRACE_POINTS, values.size, _("points in a trace"))
    return values.astype(float).ravel()


def _scalar(dataset: Dataset, name: str) -> float:
    values = _numbers(dataset, name)
    return float(values[0]) if len(values) and values[0] != _UNSET and abs(values[0]) < 1e30 else 0.0


def _trace(dataset: Dataset, per_minute: float) -> Trace | None:
    signal = _numbers(dataset, "ordinate_values")
    if not len(signal):
        return None
    times, interval = _numbers(dataset, "raw_data_retention"), _scalar(dataset, "actual_sampling_interval")
    # The sampling flags are misnamed or inverted by several vendors, so go by what the file holds.
    if len(times) == len(signal) and (interval <= 0 or times.min() != times.max()):
        return make_trace(times / per_minute, signal)
    return even_trace(_scalar(dataset, "actual_delay_time") / per_minute, interval / per_minute, signal)


def _peaks(dataset: Dataset, per_minute: float, options: ReadOptions) -> list[VendorPeak] | None:
    if "peak_retention_time" not in dataset.variables or "peak_area" not in dataset.variables:
        return None
    times, areas, heights = (_numbers(dataset, f"peak_{name}") for name in ("retention_time", "area", "height"))
    limits.refuse_above(limits.MAX_PEAKS, len(times), _("peaks in a table"))
    if len(times) != len(areas):
        raise InputError(_("the peak table's times and areas differ in number"))
    names = dataset.variables.get("peak_name", np.empty(0))
    return [
        make_peak(
            float(times[n]) / per_minute,
            float(areas[n]),
            float(heights[n]) if n < len(heights) else None,
            _decode(names[n], options) if names.ndim == 2 and n < len(names) else "",
        )
        for n in range(len(times))
        if areas[n] != _UNSET and not areas[n] > 9e36
    ]


def write_aia(
    *,
    sample_name: str,
    acquired_at: datetime | None,
    trace: Trace,
    unit: str,
    detector: str = "SCD",
    vendor_peaks: Sequence[VendorPeak] = (),
) -> bytes:
    """An AIA file of one trace. The signal is kept in single precision, as E1947 asks."""
    seconds = trace.time_min * 60
    step = (seconds[-1] - seconds[0]) / (len(seconds) - 1)
    attributes = {
        "dataset_completeness": "C1+C2" if vendor_peaks else "C1",
        "aia_template_revision": "1.0",
        "netcdf_revision": "2.3",
        "injection_date_time_stamp": f"{acquired_at:%Y%m%d%H%M%S%z}" if acquired_at else "",
        "sample_name": sample_name,
        "detector_name": detector,
        "detector_unit": unit,
        "retention_unit": "seconds",
    }
    variables: dict[str, tuple[tuple[str, ...], NDArray]] = {
        "actual_run_time_length": ((), np.array(seconds[-1] - seconds[0], "f4")),
        "actual_delay_time": ((), np.array(seconds[0], "f4")),
        "ordinate_values": (("point_number",), trace.signal.astype("f4")),
    }
    if np.allclose(np.diff(seconds), step, rtol=1e-6, atol=0):
        variables["actual_sampling_interval"] = (), np.array(step, "f4")
    else:
        variables["raw_data_retention"] = ("point_number",), seconds.astype("f4")
    if vendor_peaks:
        names = [(peak.name or "").encode()[:31].decode(errors="ignore").encode() for peak in vendor_peaks]
        variables |= {
            "peak_retention_time": (("peak_number",), np.array([peak.rt_min * 60 for peak in vendor_peaks], "f4")),
            "peak_area": (("peak_number",), np.array([peak.area for peak in vendor_peaks], "f4")),
            "peak_height": (("peak_number",), np.array([peak.height or -1 for peak in vendor_peaks], "f4")),
            "peak_name": (("peak_number", "_32_byte_string"), np.array(names, "S32").view("S1").reshape(-1, 32)),
        }
    return write_netcdf(attributes, variables)
