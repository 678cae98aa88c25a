import json

import pytest

from apps.chromatograms import correcting, inbox, integrating, traces
from apps.core import audit
from apps.core.models import StoredFile
from apps.core.refusals import Refusal
from gcsulfur.errors import InputError
from gcsulfur.runfile import measure

HALVE = [{"action": "move", "rt_min": 2.0, "end_min": 2.0}]


def current(chromatogram, method_version):
    return integrating.current_integrations([chromatogram], method_version)[chromatogram.pk]


def correct(actor, chromatogram, corrections=HALVE, **options):
    options = {"reason": "A shoulder", **options}
    return correcting.correct_peaks(actor=actor, chromatogram=chromatogram, corrections=corrections, **options)


def test_a_correction_is_a_new_version_with_its_reason_and_the_old_one_stays(
    chromatogram, analyst, method_version, api
):
    sent = {"corrections": HALVE, "reason": "A shoulder"}
    answer = api(analyst).post(f"/api/v1/chromatograms/{chromatogram.pk}/correct/", sent).json()
    assert [(each["version"], each["author"]) for each in answer["integrations"]] == [(1, None), (2, "analyst")]
    corrected = current(chromatogram, method_version)
    assert integrating.automatic_version(corrected).sulfur.peaks[0].area == pytest.approx(900, rel=0.01)
    assert corrected.sulfur.peaks[0].area == pytest.approx(450, rel=0.1)
    event = audit.history(chromatogram)[0]
    assert (event.reason, len(event.changes)) == ("A shoulder", 1)


def test_the_raw_file_and_its_keys_give_the_stored_peaks_exactly(chromatogram, analyst, method_version):
    correct(analyst, chromatogram)
    correct(analyst, chromatogram, [{"action": "rename", "rt_min": 3.0, "compound": "methanethiol"}])
    integration = current(chromatogram, method_version)
    recomputed = measure(chromatogram.upload.file.read(), integrating.file_keys(integration, method_version))
    del recomputed["at"]
    assert recomputed == integrating.inline_keys(integration, method_version)
    assert recomputed["peaks"][1]["compound"] == "MeSH"


def test_stored_peaks_are_given_without_reading_a_file(chromatogram, method_version, monkeypatch):
    traces._read.cache_clear()
    monkeypatch.delattr(StoredFile, "read")
    integration = integrating.ensure_integrated(chromatogram, method_version)
    assert len(integrating.inline_keys(integration, method_version)["peaks"]) == 2


def test_starting_over_brings_back_the_automatic_peaks(chromatogram, analyst, method_version):
    correct(analyst, chromatogram)
    correct(analyst, chromatogram, [], start_over=True)
    latest = current(chromatogram, method_version)
    assert (latest.version, latest.is_manual, latest.sulfur) == (3, False, integrating.automatic_version(latest).sulfur)


def test_trying_corrections_saves_nothing(chromatogram, analyst, api):
    tried = api(analyst).get(f"/api/v1/chromatograms/{chromatogram.pk}/peaks/", {"corrections": json.dumps(HALVE)})
    assert "manual" in tried.json()["peaks"][0]["flags"]
    assert chromatogram.integrations.count() == 1


@pytest.mark.parametrize(
    ("corrections", "options", "cause"),
    [
        ([], {}, "Nothing was corrected"),
        (HALVE, {"reason": " "}, "Say why"),
        ([{"action": "remove", "rt_min": 1.0}], {}, "no peak at 1 min"),
        ([{"action": "rename", "rt_min": 2.0, "compound": "H2X"}], {}, "not in the compound list"),
    ],
)
def test_a_correction_that_makes_no_sense_is_refused(chromatogram, analyst, corrections, options, cause):
    with pytest.raises((Refusal, InputError), match=cause):
        correct(analyst, chromatogram, corrections, **options)


def test_a_correction_worked_out_on_peaks_that_have_since_changed_is_refused(chromatogram, analyst):
    late = correcting.work_out(actor=analyst, chromatogram=chromatogram, corrections=HALVE, reason="Late")
    correct(analyst, chromatogram, [{"action": "remove", "rt_min": 3.0}])
    with pytest.raises(Refusal, match="just changed"):
        correcting.save_correction(**late)


def test_peaks_are_not_corrected_outside_a_run_or_once_it_is_locked(upload, aia_file, use, analyst):
    [chromatogram] = upload(aia_file()).chromatograms
    with pytest.raises(Refusal, match="in a run"):
        correct(analyst, chromatogram)
    use(chromatogram, locked=Refusal("submitted", "It is submitted."))
    with pytest.raises(Refusal, match="submitted"):
        correct(analyst, chromatogram)
    with pytest.raises(Refusal, match="submitted"):
        correcting.choose_channels(actor=analyst, chromatogram=chromatogram, channel="SCD", reason="No")


def test_neither_a_table_nor_the_vendors_areas_are_corrected(
    chromatogram, use, analyst, instrument, make_method_version
):
    use(chromatogram, method_version=make_method_version(settings={"areas": "vendor"}))
    with pytest.raises(Refusal, match="own software"):
        correct(analyst, chromatogram)
    with pytest.raises(Refusal, match="no trace"):
        correct(analyst, use(inbox.type_peaks(analyst, instrument, "Typed", [{"rt_min": 2.0, "area": 5.0}])))


@pytest.mark.parametrize("channels", [{"channel": "FID"}, {"channel": "SCD", "hydrocarbon_channel": "SCD"}])
def test_only_the_files_own_channels_can_be_chosen_once_each(chromatogram, analyst, channels):
    with pytest.raises(Refusal, match="channel"):
        correcting.choose_channels(actor=analyst, chromatogram=chromatogram, reason="Try", **channels)


def test_a_thinned_trace_keeps_the_apex(chromatogram, analyst, api):
    url = f"/api/v1/chromatograms/{chromatogram.pk}/trace/"
    thinned = api(analyst).get(url, {"buckets": 10}).json()["signal"]
    assert len(thinned) < 30
    assert max(thinned) == traces.trace_of(chromatogram, "SCD").signal.max()
    assert api(analyst).get(url, {"start_min": 2, "end_min": 1}).status_code == 400
    assert api(analyst).get(url, {"channel": "FID"}).json()["error"]["code"] == "no_trace"
