import pytest

from gcsulfur.errors import InputError
from gcsulfur.formats import ReadOptions, hydrocarbon_channel, sulfur_channel
from gcsulfur.signals import Acquisition, Channel


def test_options_round_trip_through_json_without_their_defaults():
    options = ReadOptions(time_zone="Europe/Berlin", date_order="dmy", time_column=2)
    assert options.to_json() == {"time_zone": "Europe/Berlin", "date_order": "dmy", "time_column": 2}
    assert ReadOptions.from_json(options.to_json()) == options
    assert options.updated({"time_zone": "", "date_order": None, "time_column": ""}) == ReadOptions()


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"timezone": "UTC"}, "did you mean 'time_zone'"),
        ({"time_zone": "Mars/Olympus"}, "not a time zone"),
        ({"time_zone": "../x"}, "not a time zone"),
        ({"code_page": "hex"}, "not a code page"),
        ({"code_page": "utf-16"}, "not a code page"),
        ({"code_page": "idna"}, "not a code page"),
        ({"date_order": "ydm"}, "must be one of"),
        ({"time_column": 0}, "counting from 1"),
        ({"time_column": 2, "value_column": "2"}, "two things"),
    ],
)
def test_a_bad_option_is_refused(values, cause):
    with pytest.raises(InputError, match=cause):
        ReadOptions.from_json(values)


def injection(*names):
    return Acquisition("A", None, tuple(Channel(n.partition("/")[0], "", detector=n.partition("/")[2]) for n in names))


@pytest.mark.parametrize(
    ("names", "asked", "chosen"),
    [
        (["Signal"], None, "Signal"),
        (["FID1A, Front Signal", "SCD2B, Back Signal"], None, "SCD2B, Back Signal"),
        (["Ch1/SFID1", "Ch2/FPD1"], None, "Ch2"),
        (["PFPD Sulfur", "PFPD Carbon"], None, "PFPD Sulfur"),
        (["FID1 A, Front Signal", "AIB2 B, Back Signal"], "aib2b", "AIB2 B, Back Signal"),
        (["FID1A, Front Signal", "AIB2B, Back Signal"], "Back Signal", "AIB2B, Back Signal"),
        (["Ch10", "Ch1"], "ch1", "Ch1"),
    ],
)
def test_the_sulfur_channel_is_found_by_name_or_by_its_detector(names, asked, chosen):
    assert sulfur_channel(injection(*names), asked).name == chosen


@pytest.mark.parametrize(
    ("names", "asked", "cause"),
    [
        (["Ch1", "Ch2"], None, "cannot tell .* 'Ch1', 'Ch2'"),
        (["SCD1A", "FPD2B"], None, "cannot tell"),
        (["SCD1A", "SCD2B"], "SCD", "more than one"),
        (["Ch10"], "Ch1", "no channel 'Ch1'"),
        ([], None, "no chromatogram"),
    ],
)
def test_a_guess_between_channels_is_refused(names, asked, cause):
    with pytest.raises(InputError, match=cause):
        sulfur_channel(injection(*names), asked)


def test_the_hydrocarbon_channel_is_optional_but_never_guessed():
    assert hydrocarbon_channel(injection("SCD", "FID1A")).name == "FID1A"
    assert hydrocarbon_channel(injection("FID1A")) is None
    assert hydrocarbon_channel(injection("SCD", "FID", "TCD"), "tcd").name == "TCD"
    with pytest.raises(InputError, match="cannot tell"):
        hydrocarbon_channel(injection("SCD", "FID", "TCD"))
