import io
from datetime import datetime

import numpy as np
import pytest
from scipy.io import netcdf_file

from gcsulfur.errors import InputError
from gcsulfur.signals import Trace
from tests.gcsulfur.formats import builders as b


def by_scipy(variables, *, version=1, unlimited=False, **attributes):
    packed = io.BytesIO()
    file = netcdf_file(packed, "w", version=version)
    file.createDimension("point_number", None if unlimited else 3)
    for name, value in attributes.items():
        setattr(file, name, value)
    for name, values in variables.items():
        if np.ndim(values):
            file.createVariable(name, "f", ("point_number",))[:] = values
        else:
            file.createVariable(name, "f", ()).data[...] = values
    file.flush()
    return packed.getvalue()


EVEN = {"ordinate_values": [1, 5, 2], "actual_sampling_interval": 30, "actual_delay_time": -15}


def test_scipy_reads_what_the_writer_writes():
    file = netcdf_file(io.BytesIO(b.aia()))
    assert (file.sample_name, file.injection_date_time_stamp) == (b"CAL-1", b"20260322142005")
    np.testing.assert_array_equal(file.variables["ordinate_values"][:], b.SIGNAL)
    assert file.variables["actual_sampling_interval"].data == pytest.approx(0.2)
    assert file.variables["peak_retention_time"][:].tolist() == [30, 45]


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("unit", "per_minute"), [("", 60), ("Time-Sec", 60), ("time in seconds", 60), ("SECONDS", 60), ("Minutes", 1)]
)
def test_the_retention_unit_has_many_spellings_and_the_delay_may_be_negative(version, unit, per_minute):
    trace = b.channel(by_scipy(EVEN, version=version, retention_unit=unit)).trace
    assert (trace.time_min * per_minute).tolist() == [-15, 15, 45]
    assert trace.signal.tolist() == [1, 5, 2]


@pytest.mark.parametrize("unlimited", [False, True])
def test_uneven_times_are_kept_also_along_an_unlimited_dimension(unlimited):
    data = by_scipy({"ordinate_values": [1, 5, 2], "raw_data_retention": [30, 60, 180]}, unlimited=unlimited)
    assert b.channel(data).trace.time_min.tolist() == [0.5, 1, 3]
    assert b.channel(data).trace.signal.tolist() == [1, 5, 2]


def test_the_writer_keeps_uneven_times_and_any_offset():
    when = datetime.fromisoformat("2026-03-22T14:20:05+05:30")
    (injection,) = b.read(b.aia(trace=Trace(np.array([0, 0.25, 1]), np.array([1.0, 2, 3])), acquired_at=when))
    assert injection.channels[0].trace.time_min.tolist() == [0, 0.25, 1]
    assert injection.acquired_at.isoformat() == when.isoformat()


def test_heights_of_minus_one_or_zero_mean_none():
    peaks = {"peak_retention_time": [6, 12, 18], "peak_area": [1, 2, 3], "peak_height": [-1, 0, 4]}
    assert [peak.height for peak in b.channel(by_scipy(peaks)).vendor_peaks] == [None, None, 4]


@pytest.mark.parametrize("stamp", ["39910409093300+0000", "1900,01,01,00:00:00+0000", "soon"])
def test_an_absurd_time_stamp_costs_only_the_time(stamp):
    (injection,) = b.read(by_scipy(EVEN, injection_date_time_stamp=stamp))
    assert injection.acquired_at is None
    assert "left out" in injection.warnings[0]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (by_scipy({"mass_values": [1, 2, 3]}), "ANDI-MS"),
        (by_scipy({"salinity": [1, 2, 3]}), "no chromatogram"),
        (by_scipy(EVEN, retention_unit="ml"), "neither seconds nor minutes"),
        (by_scipy(EVEN | {"actual_sampling_interval": 0}), "sampling interval"),
        (by_scipy(EVEN | {"ordinate_values": [1, np.nan, 2]}), "signal at point 2"),
        (by_scipy(EVEN | {"ordinate_values": [1, 2, 9.96921e36]}), "signal at point 3"),
        (by_scipy(EVEN | {"raw_data_retention": [1, 3, 2]}), "does not increase at point 3"),
        (b"CDF\x01\0\0\0\0\0\0\0\x0a\x7f\xff\xff\xff", "limit of 1,000 entries"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_file_is_refused_with_its_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        b.read(data)
