"""The whole product, as real processes, on the demo lab."""

from tests.labsys.small_lab import DESCRIBE, customise, refusal
from tests.processes import do_a_day_by_api

SIGNS_IN = "from apps.accounts.models import User; print(User.objects.get(username='analyst').check_password(%r))"

# Stands in for the builder, so that building can be interrupted at a known point.
BUILDER = """
import pathlib, sys, time, types

def build_demo(*, password, files_folder):
    from django.contrib.auth.hashers import make_password
    from apps.accounts.models import Laboratory, User
    Laboratory.objects.create(is_demo=True)
    User.objects.create(username="analyst", password=make_password(password))
    print("half built", flush=True)
    while pathlib.Path("hold").exists():
        time.sleep(0.05)

sys.modules["apps.dashboard.demo"] = types.ModuleType("demo")
sys.modules["apps.dashboard.demo"].build_demo = build_demo
sys.modules["apps.dashboard.demo"].USERNAMES = ("analyst", "supervisor")
"""


def test_a_half_built_demo_is_never_served_and_a_whole_one_keeps_its_password(installation):
    customise(installation, BUILDER)
    del installation.env["LABSYS_DEMO_PASSWORD"]
    (installation.folder / "hold").touch()
    building = installation.start("serve", "--demo", "--port", 0)
    building.wait_for("half built")
    building.kill()
    assert "not completely built" in refusal(installation.run("serve", "--port", 0))
    assert "not completely built" in refusal(installation.run("backup", "half.tar.gz"))

    (installation.folder / "hold").unlink()
    first = installation.serve("--demo")
    password = first.wait_for(r"Password: (\S+)")[1]
    first.kill()
    second = installation.serve("--demo")
    assert password in second.output and "Building" not in second.output
    assert installation.shell(SIGNS_IN % password) == "True"
    second.kill()

    installation.env["LABSYS_DEMO_PASSWORD"] = "a chosen password"
    installation.serve("--demo")
    assert installation.shell(SIGNS_IN % "a chosen password") == "True"


def certificates(installation, server):
    token = installation.token("supervisor")
    listed = server.get("/api/v1/certificates/", token)[1]["results"]
    pdfs = {entry["id"]: server.get(f"/api/v1/certificates/{entry['id']}/pdf/", token)[1] for entry in listed}
    assert pdfs and all(pdf.startswith(b"%PDF") for pdf in pdfs.values())
    return pdfs


def test_the_demo_moves_to_postgresql_with_identical_certificates_and_works_on_two_workers(
    demo_backup, installation, large_installation
):
    for lab in (installation, large_installation):
        lab.output_of("restore", demo_backup)
    assert large_installation.shell(DESCRIBE) == installation.shell(DESCRIBE)
    small, large = installation.serve("--demo"), large_installation.serve("--demo")
    before = certificates(installation, small)
    assert certificates(large_installation, large) == before

    large_installation.worker()
    large_installation.worker()
    do_a_day_by_api(large_installation, large)
    assert len(certificates(large_installation, large)) > len(before)
    assert "intact" in large_installation.output_of("audit", "verify")
