"""What the demo lab has to show."""

import io
import re
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.certificates.models import Certificate
from apps.chromatograms.models import Integration
from apps.core import audit, clock
from apps.core.models import AuditEvent, Job
from apps.core.web.registry import resources
from apps.dashboard.finding import find_everything
from apps.quality.models import Assessment, DetectionLimitStudy, Signal
from apps.quality.queries import diagnoses_of
from apps.runs import services as runs
from apps.runs.models import Deviation, Run
from apps.samples.models import Sample
from apps.standards.models import Standard
from gcsulfur.methods import METHODS
from labsys.cli import main
from tests.fixtures.certificates import bundle_bytes, printed
from tests.processes import ROOT, do_a_day_by_api


def statuses(model):
    return {record.status for record in model.objects.all()}


def test_it_has_work_in_every_state_and_a_certificate_of_each_method(demo_lab):
    assert statuses(Run) == set(Run.Status) - {Run.Status.EVALUATING}
    assert statuses(Sample) == set(Sample.Status)
    assert statuses(Certificate) == set(Certificate.Status)
    assert statuses(Standard) >= {"in_use", "awaiting_assay", "retired", "withdrawn"}
    assert statuses(Job) == {Job.Status.DONE}
    assert {each.method for each in Certificate.objects.all() if each.status == "current"} == set(METHODS)
    assert Standard.objects.get(serial_number="SIM-CYL-900").current.compared_with.code == "REF-H2S"
    assert Run.objects.filter(status="evaluated", verdict="fail").count() == 1
    assert Integration.objects.exclude(corrections_json="[]").count() == 2
    assert Deviation.objects.values("result").distinct().count() == 1
    assert DetectionLimitStudy.objects.get().adopted_limits.keys() == {"H2S", "COS", "MeSH", "THT"}
    outside = [each for each in Assessment.objects.all() if each.statement["tone"] == "outside"]
    assert [each.result.sample.client_reference for each in outside] == ["IN-109"]


def test_the_charts_catch_the_drift_weeks_before_a_run_fails(demo_lab):
    failed = Run.objects.get(instrument__code="GC-1", verdict="fail")
    drift = Signal.objects.filter(chart__quantity="response_factor", chart__compound="H2S").earliest("at")
    assert drift.run.verdict == "pass" and (failed.started_at - drift.at).days >= 13
    assert (clock.now() - Run.objects.earliest("pk").started_at).days > 90
    assert any("ceramic tubes" in diagnosis.message for diagnosis in diagnoses_of(failed))


def test_the_pipeline_finds_what_was_simulated(demo_lab):
    planted = {"IN-109": ("H2S", 5.6), "BM-203": ("DMS", 0.62), "PR-11": ("COS", 1.8), "FO-7": ("H2S", 1.15)}
    for reference, (compound, amount) in planted.items():
        found = Sample.objects.get(client_reference=reference).results.get().summary["components"][compound]
        assert found["value"] == pytest.approx(amount, rel=0.015)


def test_its_audit_trail_verifies_and_runs_forwards_to_no_later_than_now(demo_lab):
    assert list(audit.verify()) == []
    times = list(AuditEvent.objects.order_by("pk").values_list("at", flat=True))
    assert times == sorted(times) and times[-1] <= clock.now()


def test_every_certificate_says_that_it_is_a_demonstration_and_its_bundle_verifies(demo_lab, tmp_path):
    for certificate in Certificate.objects.all():
        assert "demonstration" in printed(certificate).lower()
        (tmp_path / "bundle.zip").write_bytes(bundle_bytes(certificate))
        assert main(["verify", str(tmp_path / "bundle.zip")]) == 0, certificate


def test_a_bundle_fails_after_any_one_member_is_altered(demo_lab, tmp_path):
    """Every member in the last bundle of each method, and one member, a different one, in each of the others."""
    last = {each.method: each for each in Certificate.objects.order_by("pk")}
    for certificate in Certificate.objects.all():
        with zipfile.ZipFile(io.BytesIO(bundle_bytes(certificate))) as bundle:
            members = {name: bundle.read(name) for name in bundle.namelist()}
        for name in members if certificate in last.values() else [sorted(members)[certificate.pk % len(members)]]:
            altered = bytearray(members[name])
            altered[len(altered) // 2] ^= 1
            with zipfile.ZipFile(tmp_path / "altered.zip", "w") as bundle:
                for member, content in {**members, name: altered}.items():
                    bundle.writestr(member, content)
            assert main(["verify", str(tmp_path / "altered.zip")]) != 0, (certificate, name)


def test_the_files_to_try_do_what_their_note_says(demo_lab, api):
    run, folder = Run.objects.get(status="open"), demo_lab.files_folder
    assert run.number in (folder / "README.txt").read_text(encoding="utf-8")
    files = [SimpleUploadedFile(path.name, path.read_bytes()) for path in folder.rglob("*.cdf")]
    dropped = runs.upload_files(actor=demo_lab.analyst, run=run, files=files)
    assert [refused.name for refused in dropped.refused] == ["cut-short.cdf"]
    runs.confirm_match(actor=demo_lab.analyst, run=run)
    runs.submit_run(actor=demo_lab.analyst, run=run)
    runs.approve_run(actor=demo_lab.supervisor, run=run, proof=demo_lab.supervisor.prove_identity(demo_lab.password))
    assert run.certificates.get().samples.count() == 2

    with (folder / "delivery.csv").open("rb") as sheet:
        keys = {"client": "DEMO", "file": sheet}
        imported = api(demo_lab.reception).post("/api/v1/deliveries/import/", keys, format="multipart")
    assert imported.status_code == 201, imported.content
    assert Sample.objects.filter(client_reference__in=["IN-401", "CG-401", "IN-402"]).count() == 3


def test_the_home_page_is_full_and_all_that_it_links_to_opens(demo_lab, pages):
    filled = set()
    for user in (demo_lab.reception, demo_lab.supervisor, demo_lab.admin, demo_lab.client):
        browser = pages(user)
        for card in browser.get("/").context["result"].cards:
            filled |= {card.key} if card.items else set()
            for address in (card.url, *(item.address for item in card.items)):
                assert browser.get(address).status_code == 200, address
    assert filled >= {"holding_clocks", "runs_to_review", "runs_to_finish", "unclear_files", "open_signals"}
    assert filled >= {"standards_expiring", "tubes_to_weigh", "maintenance_due", "samples_to_release"}


def test_every_kind_of_record_in_it_has_a_list_and_pages_that_open(demo_lab, pages, api):
    user = demo_lab.supervisor
    browser, rest = pages(user), api(user)
    for resource in (each for each in resources() if user.has_any_role(each.readers)):
        records = resource.visible_to(user).order_by("pk")
        for tail in ("", *{f"{record.pk}/" for record in (records.first(), records.last()) if record}):
            assert browser.get(f"/{resource.path}/{tail}", follow=True).status_code == 200, (resource.path, tail)
            assert rest.get(f"/api/v1/{resource.path}/{tail}").status_code == 200, (resource.path, tail)


def test_the_example_can_be_repeated_on_one_lab(demo_backup, installation):
    installation.output_of("restore", demo_backup)
    server, pdfs = installation.serve("--demo"), set()
    for _day in range(2):
        do_a_day_by_api(installation, server)
        pdfs.add((installation.folder / "certificate.pdf").read_bytes())
    assert len(pdfs) == 2


def test_all_that_the_tour_says_to_search_for_is_found(demo_lab):
    guide = (ROOT / "docs/getting-started.md").read_text(encoding="utf-8")
    table = guide.split("| Search for | To find |")[1].split("\n\n")[0]
    for text in ["CG-301", "inlet 109", *re.findall("`(.+?)`", table)]:
        found = find_everything(actor=demo_lab.supervisor, q=text)
        assert found.exact or found.groups, text
