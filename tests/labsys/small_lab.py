"""Programs that tests run inside an installation, and ways to look into one."""

import os
import sqlite3
from contextlib import closing

ADD_WORK = """
from apps.core import audit, files
from apps.core.models import Attachment, Job
from apps.core.transactions import exclusive

def add_work(content):
    with exclusive():
        awkward = {"µg/m³": [0.1, 1e-300, None, "Đ 硫 \\\\ ' \\n"]}
        job = Job.objects.create(task="read", title="Read", subject_kind="core.job", subject_id=1, status="done",
                                 arguments=awkward)
        kept = Attachment.objects.create(owner_kind="core.job", owner_id=job.pk, file=files.store(content), name="x")
        audit.log(None, "file.attached", "Attached a file", [job, kept])
        return job
"""

FILL = f"""
from django.contrib.auth import get_user_model
from django.core.management import call_command
call_command("migrate", verbosity=0)
{ADD_WORK}
from apps.core.models import Counter
get_user_model().objects.create(username="ana")
Counter.objects.create(series="certificates", last=41)
for content in (b"", b"first", bytes(range(256)) * 999):
    add_work(content)
"""

# Every row but the restore's own audit event, read through the ORM and not through the backup's code.
DESCRIBE = """
import hashlib, json
from django.apps import apps
from apps.core.models import AuditEvent
for model in sorted(apps.get_models(include_auto_created=True), key=lambda model: model._meta.label):
    rows = model._base_manager.order_by("pk")
    if model is AuditEvent:
        rows = rows.exclude(action="laboratory.restored")
    if model._meta.label not in ("core.SearchTerm", "sessions.Session"):
        text = json.dumps(list(rows.values_list()), sort_keys=True, default=str)
        print(model._meta.label, rows.count(), hashlib.sha256(text.encode()).hexdigest())
"""


def refusal(result):
    assert result.returncode == 2, result.stdout + result.stderr
    [line] = result.stderr.splitlines()
    return line


def sql(installation, statement):
    with closing(sqlite3.connect(installation.data_dir / "labsys.sqlite3")) as database, database:
        return database.execute(statement).fetchall()


def customise(installation, program):
    """Run a program at the start of each of the installation's processes."""
    (installation.folder / "sitecustomize.py").write_text(program)
    installation.env["PYTHONPATH"] += os.pathsep + str(installation.folder)
