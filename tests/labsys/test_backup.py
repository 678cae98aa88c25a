import hashlib
import json

import pytest

from gcsulfur.errors import InputError
from labsys.backups import archive, restoring
from tests.labsys.small_lab import ADD_WORK, DESCRIBE, refusal, sql
from tests.processes import Process, wait_until

FIRST = hashlib.sha256(b"first").hexdigest()


def rewritten(source, target, change):
    """A copy of a backup in which `change(name, content)` gives each member's content, or None to drop it."""
    with target.open("wb") as stream, archive.writing(stream) as writer:
        for name, content in archive.members(source):
            if (content := change(name, content)) is not None:
                writer.add(name, content)
    return target


def with_manifest(**values):
    return lambda name, content: json.dumps(json.loads(content) | values).encode() if "manifest" in name else content


def test_a_restored_lab_has_every_row_and_goes_on_counting(small_lab, small_backup, installation):
    installation.serve().stop()
    assert "intact" in installation.output_of("restore", small_backup)
    assert installation.shell(DESCRIBE) == small_lab.shell(DESCRIBE)
    assert installation.shell(ADD_WORK + "print(add_work(b'more').pk)") == "4"
    assert "4 files" in installation.output_of("audit", "verify")
    with pytest.raises(Exception, match="cannot be deleted"):
        sql(installation, "DELETE FROM core_auditevent")


def test_a_lab_moves_to_postgresql_and_back(small_lab, small_backup, large_installation, installation):
    large_installation.output_of("restore", small_backup)
    assert large_installation.shell(DESCRIBE) == small_lab.shell(DESCRIBE)
    assert large_installation.shell(ADD_WORK + "print(add_work(b'more').pk)") == "4"
    large_installation.output_of("backup", "back.tar.gz")
    installation.output_of("restore", large_installation.folder / "back.tar.gz")
    assert installation.shell(DESCRIBE) == large_installation.shell(DESCRIBE)


@pytest.mark.parametrize("size", ["installation", pytest.param("large_installation", marks=pytest.mark.services)])
def test_a_backup_is_consistent_while_the_lab_works(request, size, small_backup, new_installation):
    lab, copy = request.getfixturevalue(size), new_installation()
    lab.output_of("restore", small_backup)
    work = f"import django, os; django.setup()\n{ADD_WORK}\nwhile True: print(add_work(os.urandom(9)).pk, flush=True)"
    writer = Process([lab.python, "-c", work], lab.folder, env=lab.env | {"DJANGO_SETTINGS_MODULE": "labsys.settings"})
    try:
        writer.wait_for(r"(?m)^5$")
        lab.output_of("backup", "busy.tar.gz")
        assert writer.popen.poll() is None, writer.output
    finally:
        writer.kill()
    copy.output_of("restore", lab.folder / "busy.tar.gz")
    [counts] = {sql(copy, f"SELECT count(*) FROM core_{table}")[0] for table in ("job", "attachment", "storedfile")}
    assert counts >= (5,)


def test_numbers_given_out_after_the_backup_can_be_skipped(small_backup, installation):
    installation.output_of("restore", small_backup, "--skip-numbers", 100)
    assert sql(installation, "SELECT last FROM core_counter") == [(141,)]
    assert "next 100 numbers" in sql(installation, "SELECT summary FROM core_auditevent ORDER BY id")[-1][0]


def test_neither_a_laboratory_nor_a_file_is_overwritten(small_lab, small_backup):
    assert "never overwrites" in refusal(small_lab.run("restore", small_backup))
    assert "already exists" in refusal(small_lab.run("backup", small_backup))
    assert "could not be written" in refusal(small_lab.run("backup", "no/such/folder.tar.gz"))
    assert sql(small_lab, "SELECT count(*) FROM core_auditevent") == [(3,)]


def test_another_applications_database_is_left_alone(small_backup, installation):
    installation.data_dir.mkdir()
    sql(installation, "CREATE TABLE django_migrations (id integer, app text, name text, applied datetime)")
    sql(installation, "INSERT INTO django_migrations VALUES (1, 'shop', '0001_initial', '2020-01-01 00:00:00')")
    assert "another application" in refusal(installation.run("restore", small_backup))
    assert sql(installation, "SELECT app FROM django_migrations") == [("shop",)]


def test_a_backup_with_a_broken_chain_is_kept_only_on_request(small_backup, installation, tmp_path):
    edited = rewritten(small_backup, tmp_path / "edited", lambda _, part: part.replace(b"Attached a", b"Detached a"))
    assert "Audit event 1 was changed" in refusal(installation.run("restore", edited))
    assert sql(installation, "SELECT name FROM sqlite_master WHERE name NOT LIKE 'sqlite%'") == []
    assert installation.run("restore", edited, "--accept-problems").returncode == 1
    verified = installation.run("audit", "verify")
    assert (verified.returncode, verified.stdout.count("was changed")) == (1, 3)


def test_a_lost_file_is_named_and_the_rest_is_backed_up(small_lab):
    next(small_lab.data_dir.rglob(FIRST)).write_bytes(b"altered")
    result = small_lab.run("backup", "rest.tar.gz")
    assert (result.returncode, FIRST in result.stderr, "2 files" in result.stdout) == (1, True, True)


def test_an_interrupted_restore_is_never_served_and_can_be_run_again(small_backup, installation):
    restore = installation.start("restore", small_backup)
    database = installation.data_dir / "labsys.sqlite3"
    marked = "SELECT 1 FROM sqlite_master WHERE name = 'labsys_unfinished_restore'"
    wait_until(lambda: database.exists() and database.stat().st_size and sql(installation, marked), "the restore")
    restore.kill()
    assert "has not finished" in refusal(installation.run("serve", "--port", 0))
    assert "intact" in installation.output_of("restore", small_backup)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (with_manifest(format_version=2, labsys_version="9.1"), "labsys 9.1 in backup format 2"),
        (with_manifest(migrations=[["core", "0999_later"]]), "core.0999_later"),
        (with_manifest(format="other"), "another format"),
        (with_manifest(migrations=None), "cannot be understood"),
        (lambda name, content: None if name == archive.MANIFEST else content, "does not begin"),
        (lambda name, content: None if name == archive.END else content, "are missing"),
        (lambda name, content: None if "core_counter" in name else content, "are missing"),
        (lambda name, content: b"other" if FIRST in name else content, "has been altered"),
    ],
)
def test_a_newer_or_incomplete_backup_is_refused_untouched(db, small_backup, tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        restoring.restore_backup(rewritten(small_backup, tmp_path / "changed", change))


@pytest.mark.parametrize(
    "spoil",
    [
        lambda whole: b"",
        lambda whole: b"sample,ppmv\n",
        lambda whole: whole[: len(whole) // 2],
        lambda whole: whole[:-1],
        lambda whole: whole[:900] + bytes([whole[900] ^ 1]) + whole[901:],
    ],
)
def test_a_cut_or_corrupted_file_is_refused_by_name(db, small_backup, tmp_path, spoil):
    (tmp_path / "spoilt").write_bytes(spoil(small_backup.read_bytes()))
    with pytest.raises(InputError, match="spoilt is not a complete labsys backup"):
        restoring.restore_backup(tmp_path / "spoilt")
