import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.chromatograms import inbox
from apps.chromatograms.models import Chromatogram, Upload
from apps.core import clock
from apps.core.refusals import Refusal
from apps.instruments.services import set_file_reading
from gcsulfur import limits


def copy_of(file, name):
    file.seek(0)
    return SimpleUploadedFile(name, file.read())


def bare_table(name="bare.csv", level=5):
    return SimpleUploadedFile(name, "".join(f"{n / 10},{level + n % 3},{n % 7}\n" for n in range(200)).encode())


def test_bad_files_are_refused_by_name_while_the_rest_go_on(analyst, api, instrument, aia_file):
    files = [
        SimpleUploadedFile("cut.cdf", aia_file(seed=1).read()[:3000]),
        SimpleUploadedFile("empty.csv", b""),
        aia_file("good.cdf"),
    ]
    answer = api(analyst).post("/api/v1/instruments/GC-1/upload/", {"files": files}, format="multipart").json()
    assert [file["name"] for file in answer["accepted"]] == ["good.cdf"]
    assert [file["name"] for file in answer["refused"]] == ["cut.cdf", "empty.csv"]
    assert "empty" in answer["refused"][1]["reason"]
    assert Upload.objects.count() == 1


def test_a_file_beyond_the_limit_is_refused(upload, aia_file, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100)
    assert "larger than the limit" in upload(aia_file()).refused[0].reason


def test_a_file_sent_again_gives_the_same_chromatogram(upload, aia_file):
    file = aia_file()
    assert upload(file).chromatograms == upload(copy_of(file, "renamed.cdf")).chromatograms
    assert "copy of one.cdf" in upload(copy_of(file, "a.cdf"), copy_of(file, "b.cdf")).refused[0].reason


def test_a_file_belongs_to_one_instrument(upload, aia_file, make_instrument, analyst):
    file, other = aia_file(), make_instrument("GC-2")
    [first] = upload(file).accepted
    assert "already uploaded for GC-1" in upload(copy_of(file, "x.cdf"), to=other).refused[0].reason
    inbox.discard_upload(actor=analyst, upload=first, reason="Wrong instrument")
    assert upload(copy_of(file, "x.cdf"), to=other).chromatograms[0].instrument == other


def test_one_injection_cannot_be_used_twice_even_when_exported_under_another_name(upload, aia_file):
    at = clock.now().replace(microsecond=0)
    first, twin = upload(aia_file(sample_name="A", at=at), aia_file("two.cdf", sample_name="B", at=at)).chromatograms
    inbox.take(first)
    with pytest.raises(Refusal, match="already used for another injection"):
        inbox.take(first)
    with pytest.raises(Refusal, match=r"same injection as one\.cdf"):
        inbox.take(twin)
    inbox.release(first)
    inbox.take(twin)


def test_what_is_in_use_is_neither_discarded_nor_read_again(upload, aia_file, analyst):
    [chromatogram] = upload(aia_file()).chromatograms
    inbox.take(chromatogram)
    with pytest.raises(Refusal, match="in use"):
        inbox.read_again(actor=analyst, upload=chromatogram.upload)
    with pytest.raises(Refusal, match="in use"):
        inbox.discard_upload(actor=analyst, upload=chromatogram.upload, reason="No")
    with pytest.raises(Refusal, match="in the inbox"):
        inbox.discard_chromatogram(actor=analyst, chromatogram=chromatogram, reason="No")


def test_a_file_in_use_offers_only_its_download(upload, aia_file, analyst, pages):
    [chromatogram] = upload(aia_file()).chromatograms
    address, browser = chromatogram.upload.get_absolute_url(), pages(analyst)
    assert "Read again" in browser.get(address).text
    inbox.take(chromatogram)
    page = browser.get(address).text
    assert [label in page for label in ("Download", "Read again", "Discard")] == [True, False, False]


def test_a_discarded_chromatogram_cannot_be_taken(upload, aia_file, analyst):
    [chromatogram] = upload(aia_file()).chromatograms
    inbox.discard_chromatogram(actor=analyst, chromatogram=chromatogram, reason="A test shot")
    with pytest.raises(Refusal, match="was discarded"):
        inbox.take(chromatogram)


def test_an_unclear_table_is_asked_about_once(upload, analyst, api, pages):
    first, second = upload(bare_table(), bare_table("second.csv", 6)).unclear
    assert "How the file begins" in pages(analyst).get(f"/uploads/{first.pk}/answer/").text
    known = {"table_kind": "trace", "time_unit": "s", "time_column": "1", "value_column": "2"}
    answers = {asked["option"]: known[asked["option"]] for asked in first.question["questions"] if asked["required"]}
    assert api(analyst).post(f"/api/v1/uploads/{first.pk}/answer/", answers).json()["status"] == "read"
    assert second.chromatograms.get().sulfur["points"] == 200
    assert upload(bare_table("third.csv", 7)).chromatograms
    with pytest.raises(Refusal, match="needs no answer"):
        inbox.answer_question(actor=analyst, upload=first)


def test_a_channel_other_than_the_instruments_sulfur_one_is_never_taken_silently(upload, aia_file, analyst, instrument):
    set_file_reading(actor=analyst, instrument=instrument, sulfur_channel="FPD2")
    [unclear] = upload(aia_file()).unclear
    assert unclear.question["questions"][0]["option"] == "sulfur_channel"
    assert not Chromatogram.objects.exists()


def test_reading_again_replaces_a_chromatogram_only_if_the_settings_changed(upload, aia_file, analyst, instrument):
    [before] = upload(aia_file()).chromatograms
    inbox.read_again(actor=analyst, upload=before.upload)
    assert list(inbox.waiting(instrument)) == [before]
    set_file_reading(actor=analyst, instrument=instrument, time_zone="Asia/Kolkata")
    inbox.read_again(actor=analyst, upload=before.upload)
    assert [each.read_options["time_zone"] for each in inbox.waiting(instrument)] == ["Asia/Kolkata"]


def test_a_token_for_uploads_can_do_nothing_else(analyst, instrument, aia_file):
    from rest_framework.test import APIClient

    from apps.accounts.services import issue_token

    secret = issue_token(actor=analyst, name="Watcher", scopes=["upload"], days=1).secret
    client = APIClient(headers={"Authorization": f"Bearer {secret}"})
    assert (
        client.post("/api/v1/instruments/GC-1/upload/", {"files": [aia_file()]}, format="multipart").status_code == 200
    )
    assert client.get("/api/v1/uploads/").status_code == 403


def test_a_typed_table_is_kept_in_the_trail_and_never_reaches_the_inbox(analyst, instrument):
    typed = inbox.type_peaks(analyst, instrument, "Typed peaks", [{"compound": "H2S", "area": 12.5}])
    inbox.take(typed)
    inbox.release(typed)
    assert not inbox.waiting(instrument)
    assert json.loads(typed.channels_json)[0]["vendor_peaks"][0]["area"] == 12.5
