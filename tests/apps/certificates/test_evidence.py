import io
import json
import subprocess
import sys
from pathlib import Path

import pypdf
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.certificates import sealing
from apps.chromatograms.correcting import correct_peaks
from apps.chromatograms.models import Chromatogram
from apps.core.refusals import Refusal
from apps.runs import services
from gcsulfur.evidence import _verification, content_mark, sha256, to_bytes, verify
from gcsulfur.methods import METHODS
from labsys.cli import main
from tests.fixtures.certificates import bundle_bytes, make_key, members_of, printed, zipped
from tests.fixtures.runs import TIMES, files_for
from tests.gcsulfur.formats import builders


def with_every_hash_mended(members, name, change):
    """What someone who understands the format would do."""
    edited = json.loads(members[name])
    change(edited)
    new = {**members, name: to_bytes(edited)}
    certificate = json.loads(new["certificate.json"])
    certificate["evidence"]["sha256"] = {path: sha256(new[path]) for path in certificate["evidence"]["sha256"]}
    new["certificate.json"] = to_bytes(certificate)
    marks = [content_mark(each["certificate.json"]).encode() for each in (members, new)]
    return zipped({**new, "certificate.pdf": members["certificate.pdf"].replace(*marks)}, mend_manifest=True)


def first_figure(certificate):
    return next(iter(certificate["findings"]["samples"].values()))["figures"][0]


@pytest.fixture
def command(tmp_path, capsys):
    def run(data, *options):
        (tmp_path / "bundle.zip").write_bytes(data)
        code = main(["verify", str(tmp_path / "bundle.zip"), *options])
        return code, "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize("method", METHODS)
def test_every_methods_bundle_verifies_and_names_no_other_client(method, make_run, waiting_sample, make_client):
    theirs = waiting_sample(method, client=make_client("RIVAL", name="Rival Energy"), client_reference="Well 9")
    run = make_run(method, until="approved", samples=[theirs, waiting_sample(method)])
    of_theirs, own = run.certificates.order_by("pk")
    for certificate in (of_theirs, own):
        checked = verify(bundle_bytes(certificate))
        assert (checked.changed, checked.differing) == ([], [])
    members = members_of(own)
    everything = (b"".join(members.values()) + " ".join(members).encode() + printed(own).encode()).lower()
    for name in (theirs.number, "Rival", "Well 9", of_theirs.number):
        assert name.lower().encode() not in everything
    others = [i for i in json.loads(members["run.json"])["injections"] if i.get("sample", "").startswith("another")]
    assert others and not any("file" in injection for injection in others)
    # The first sample is the one spiked, and every cylinder's replicates are judged as the run's own.
    needed = run.sequence.filter(role="spike").exists() or run.definition.certifies_cylinder
    assert any(i.get("peaks") or i.get("reading") for i in others) == needed


def test_a_raw_file_or_a_reason_that_names_another_client_is_kept_out(
    make_run, waiting_sample, make_client, analyst, approve, run_jobs
):
    theirs, own = waiting_sample(client=make_client("RIVAL", name="Rival Energy")), waiting_sample()
    run = make_run(until="planned", samples=[theirs, own])
    blank, *others = files_for(run, scale={9: 0.5})
    services.upload_files(
        actor=analyst, run=run, files=[SimpleUploadedFile(f"before {theirs}.cdf", blank.read()), *others]
    )
    services.confirm_match(actor=analyst, run=run)
    run_jobs()
    services.submit_run(actor=analyst, run=run)
    approve(run, samples=[theirs, own], deviation=f"Only {theirs} of RIVAL ENERGY has this matrix")
    certificate = own.certificates.get()
    members = members_of(certificate)
    everything = (b"".join(members.values()) + " ".join(members).encode()).lower()
    assert theirs.number.lower().encode() not in everything and b"rival" not in everything
    assert "Only another sample of another client has this matrix" in printed(certificate)
    assert verify(zipped(members)).agrees


def test_another_clients_reference_is_kept_out_unless_it_could_be_a_word_or_ones_own(
    make_run, waiting_sample, make_client, analyst, approve, run_jobs
):
    rival, own = make_client("RIVAL", name="Rival Energy"), waiting_sample("D5303", client_reference="Tank 12")
    theirs = [waiting_sample("D5303", client=rival, client_reference=name) for name in ("Well 9", "Tank 1", "Blank")]
    run = make_run("D5303", "planned", samples=[own, *theirs])
    first, second, *others = files_for(run)
    named = {"before well 9.cdf": first, "before Tank 12 and its blank.cdf": second}
    files = [SimpleUploadedFile(name, file.read()) for name, file in named.items()]
    services.upload_files(actor=analyst, run=run, files=[*files, *others])
    services.confirm_match(actor=analyst, run=run)
    run_jobs()
    approve(services.submit_run(actor=analyst, run=run))
    members = members_of(own.certificates.get())
    assert b"well 9" not in (b"".join(members.values()) + " ".join(members).encode()).lower()
    assert any(name.endswith("before Tank 12 and its blank.cdf") for name in members)
    assert verify(zipped(members)).agrees


@pytest.mark.parametrize("example", ["ch-179", "folder", "plain-trace", "peak-table"])
def test_any_format_is_read_again_as_the_server_read_it(example, make_run, analyst, approve, run_jobs):
    run = make_run()
    name = "Día 1.D.zip" if example == "folder" else "Día 1.dat"
    services.upload_files(actor=analyst, run=run, files=[SimpleUploadedFile(name, builders.every_format()[example][1])])
    blank = run.sequence[0]
    match = {"position": blank.position, "chromatogram": Chromatogram.objects.get(upload__name=name), "at": blank.at}
    services.confirm_match(actor=analyst, run=run, matches=[match], reason="For the test")
    services.exclude_injection(actor=analyst, injection=blank, reason="Another detector's")
    run_jobs()
    services.submit_run(actor=analyst, run=run)
    approve(run, samples=[run.results.get().sample], deviation="No blank")
    members = members_of(run.certificates.get())
    checked = verify(zipped(members))
    assert (checked.changed, checked.differing) == ([], []) and any(path.endswith(name) for path in members)


def test_manual_corrections_are_replayed_from_the_raw_file(evaluated_run, analyst, approve, run_jobs):
    chromatogram = evaluated_run.sequence.filter(role="sample")[0].chromatogram
    moved = [{"action": "move", "rt_min": 1.0, "end_min": 1.05}]
    correct_peaks(actor=analyst, chromatogram=chromatogram, corrections=moved, reason="A shoulder")
    run_jobs()
    services.submit_run(actor=analyst, run=evaluated_run)
    approve(evaluated_run, samples=[evaluated_run.results.get().sample], deviation="For the test")
    members = members_of(evaluated_run.certificates.get())
    assert verify(zipped(members)).agrees and b"A shoulder" in members["corrections.json"]

    def drop_corrections(run):
        for injection in run["injections"]:
            injection.pop("corrections", None)

    assert verify(with_every_hash_mended(members, "run.json", drop_corrections)).differing


def test_the_command_needs_no_django_and_says_what_it_cannot_prove(certificate, tmp_path):
    (tmp_path / "b.zip").write_bytes(bundle_bytes(certificate))
    script = "import sys; sys.modules['django'] = None; from labsys.cli import main; sys.exit(main())"
    words = [sys.executable, "-c", script, "verify", str(tmp_path / "b.zip")]
    done = subprocess.run(words, cwd=Path(__file__).parents[3], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    for wanted in (
        "everything agrees",
        f"{certificate.run.sequence.count()} injections read from their raw files",
        "Without a seal",
        "Test supervisor",
    ):
        assert wanted in done.stdout


def test_it_fails_naming_any_one_member_that_is_altered_removed_or_added(certificate, command):
    members = members_of(certificate)
    assert len(members) == certificate.run.sequence.count() + 8
    for name, data in members.items():
        code, said = command(zipped({**members, name: data + b" "}))
        assert code == 1 and f"{name} was changed" in said
    raw = next(name for name in members if name.startswith("files/"))
    for name in (raw, "certificate.pdf", "certificate.json", "run.json"):
        code, said = command(zipped({key: data for key, data in members.items() if key != name}))
        assert code == 1 and f"{name} is missing" in said
    code, said = command(zipped({**members, "../\x1b[2Jx": b""}))
    assert code == 1 and "was added" in said and "\x1b" not in said
    for name in (raw, "certificate.json", "signatures.json", "run.json"):
        code, said = command(zipped({**members, name: members[name] + b" "}, mend_manifest=True))
        assert code == 1 and name in said


def test_a_bundle_that_was_unpacked_and_zipped_again_still_verifies(certificate):
    again = {f"evidence/{name}": data for name, data in members_of(certificate).items()}
    assert verify(zipped({**again, "__MACOSX/._evidence": b"x", "evidence/.DS_Store": b"x"})).agrees


def test_numbers_that_do_not_follow_are_named_even_when_every_hash_fits(certificate, command):
    def lower_the_result(content):
        first_figure(content)["values"][0]["text"] = "3.00"

    def weaken_the_standard(run):
        run["standards"]["STD-D5504"]["components"]["H2S"] = 9.0

    def point_outside(run):
        run["injections"][0]["file"] = __file__

    def sign_something_else(content):
        content["signatures"][0]["content_hash"] = "0" * 64

    members = members_of(certificate)
    for name, change, wanted in (
        ("certificate.json", lower_the_result, "H2S, values, ppmv, text: recorded as 3.00, recomputed as 4.00"),
        ("run.json", weaken_the_standard, "recorded as 4.00, recomputed as 3.60"),
        ("run.json", point_outside, "there is no "),
        ("certificate.json", sign_something_else, "was given for another evaluation"),
    ):
        code, said = command(with_every_hash_mended(members, name, change))
        assert code == 1 and wanted in said and "another algorithm" not in said


def test_a_newer_algorithm_is_told_from_a_changed_file(certificate, command, monkeypatch):
    bundle = bundle_bytes(certificate)
    monkeypatch.setattr(_verification, "ALGORITHM", "next")
    code, said = command(bundle)
    assert code == 0 and "this labsys has algorithm next" in said
    monkeypatch.setattr("gcsulfur._steps.day.Day.reporting_limit", lambda *_: 0.5)
    code, said = command(bundle)
    assert code == 1 and "no file was changed, but another algorithm" in said
    assert json.loads(command(bundle, "--json")[1])["changed"] == []


def test_what_is_no_bundle_exits_2_with_one_line(certificate, command, monkeypatch):
    members = members_of(certificate)
    for data, cause in (
        (b"", "not a zip"),
        (zipped(members)[:5000], "cut short"),
        (zipped({"a": b""}), "no manifest.json"),
        (zipped({"manifest.json": b"[" * 100_000}), "not JSON"),
        (zipped({"manifest.json": b'{"format": "labsys-evidence/2"}'}), "a newer labsys"),
        (zipped({"manifest.json": b'{"format": "labsys-evidence/1", "sha256": []}'}), "no list of hashes"),
        (with_every_hash_mended(members, "certificate.json", lambda c: c.update(samples=7)), "not laid out"),
    ):
        code, said = command(data)
        assert (code, said.count("\n")) == (2, 1) and cause in said
    monkeypatch.setattr("gcsulfur.limits.MAX_BUNDLE_BYTES", len(bundle_bytes(certificate)))
    assert "when unpacked" in command(bundle_bytes(certificate))[1]
    assert main(["verify", "nowhere.zip"]) == 2


def test_a_seal_binds_the_whole_bundle_to_the_laboratorys_key(seal_key, certificate, command, tmp_path):
    (tmp_path / "lab.pem").write_bytes(seal_key)
    (tmp_path / "other.pem").write_bytes(make_key(tmp_path / "other.p12"))
    members, trust = members_of(certificate), ("--trust", str(tmp_path / "lab.pem"))
    pdf = members["certificate.pdf"]
    assert b"<pdfaid:part>2<" in pypdf.PdfReader(io.BytesIO(pdf)).xmp_metadata.stream.get_data()
    assert b"/ETSI.CAdES.detached" in pdf and "electronic seal" in printed(certificate)
    for data, options, expected, wanted in (
        (zipped(members), trust, 0, "by a key that you trust"),
        (zipped(members), (), 0, "That this key is the laboratory's"),
        (zipped(members), ("--trust", str(tmp_path / "other.pem")), 1, "a key that you do not trust"),
        (zipped(members), ("--trust", __file__), 2, "not a certificate"),
        (
            with_every_hash_mended(members, "certificate.json", lambda c: c.update(remark="x")),
            (),
            1,
            "after it was sealed",
        ),
        (zipped({**members, "certificate.pdf": pdf + b"\n% more\n"}, mend_manifest=True), (), 1, "certificate.pdf: "),
        (
            zipped({**members, "certificate.pdf": pdf[: pdf.index(b"%%EOF") + 5]}, mend_manifest=True),
            (),
            1,
            "be sealed",
        ),
    ):
        code, said = command(data, *options)
        assert code == expected and wanted in said


def test_a_key_that_cannot_be_used_stops_the_approval(seal_key, submitted_run, approve, settings, tmp_path):
    make_key(tmp_path / "old.p12", days=-1)
    assert sealing.check_key() == []
    for name, password, cause in (
        ("old.p12", settings.SEAL_PASSWORD, "expired"),
        ("seal.p12", "wrong", "not its password"),
        ("absent.p12", "", "cannot be read"),
    ):
        settings.SEAL_FILE, settings.SEAL_PASSWORD = str(tmp_path / name), password
        assert cause in sealing.check_key()[0].msg
        with pytest.raises(Refusal, match=cause):
            approve(submitted_run)
    assert submitted_run.results.get().status == "submitted"


def test_a_trace_cut_short_stops_approval_and_is_marked_and_verified_once_released(
    make_run, analyst, approve, run_jobs
):
    run = make_run(until="planned")
    whole, short = files_for(run), files_for(run, length_min=TIMES["COS"] + 0.01)
    files = [cut if line.role == "sample" else file for line, file, cut in zip(run.sequence, whole, short, strict=True)]
    services.upload_files(actor=analyst, run=run, files=files)
    services.confirm_match(actor=analyst, run=run)
    run_jobs()
    services.submit_run(actor=analyst, run=run)
    result = run.results.get()
    assert "trace_complete" in {check["rule"] for check in result.failures}
    with pytest.raises(Refusal):
        approve(run)
    approve(run, samples=[result.sample], deviation="The client needs only H2S.")
    certificate = run.certificates.get()
    assert "From a chromatogram that was cut short" in " ".join(printed(certificate).split())
    assert verify(bundle_bytes(certificate)).agrees
