import pytest
from django.core.files.storage import default_storage
from django.db import IntegrityError, connection, transaction

from apps.accounts import services
from apps.accounts.models import User
from apps.core import audit, files, triggers
from apps.core.models import AuditEvent, AuditSubject


@pytest.fixture
def trail(administrator, analyst):
    services.edit_user(actor=administrator, user=analyst, full_name="Renamed Person", reason="Married")
    services.deactivate_user(actor=administrator, user=analyst, reason="Left")
    return list(AuditEvent.objects.order_by("pk"))


def behind_the_back(*statements):
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        triggers.remove()
        for statement in statements:
            cursor.execute(statement)
        triggers.install()


def test_an_edit_keeps_who_old_value_new_value_and_reason(trail):
    edit = trail[2]
    assert (edit.actor_name, edit.origin, edit.reason) == ("Test admin (admin)", "command", "Married")
    assert edit.changes == [{"field": "Full name", "old": "Test analyst", "new": "Renamed Person"}]


def test_no_password_hash_enters_the_trail(trail, analyst):
    assert all(analyst.password not in str(event.changes) for event in trail)


def test_the_origin_tells_page_from_api(administrator, analyst, api, pages):
    api(administrator).post(f"/api/v1/users/{analyst.pk}/unlock/")
    pages(administrator).post(f"/users/{analyst.pk}/unlock/")
    assert [event.origin for event in audit.history(analyst)[:2]] == ["page", "api"]


def test_an_untouched_trail_verifies(trail):
    assert [event.pk for event in trail] == [1, 2, 3, 4]
    assert list(audit.verify()) == []


@pytest.mark.parametrize(
    ("statements", "finding"),
    [
        (["UPDATE core_auditevent SET reason = 'x' WHERE id = 3"], "event 3 was changed"),
        (["UPDATE core_auditsubject SET record_id = 999 WHERE event_id = 2"], "event 2 was changed"),
        (
            ["DELETE FROM core_auditsubject WHERE event_id = 2", "DELETE FROM core_auditevent WHERE id = 2"],
            "2 is missing",
        ),
        (
            ["DELETE FROM core_auditsubject WHERE event_id < 3", "DELETE FROM core_auditevent WHERE id < 3"],
            "1 to 2 are",
        ),
    ],
)
def test_tampering_is_found_and_placed(trail, statements, finding):
    behind_the_back(*statements)
    [problem] = audit.verify()
    assert finding in problem


def test_an_event_rewritten_with_a_fresh_hash_breaks_the_next_link(trail):
    event = trail[2]
    event.reason = "x"
    forged = event.compute_hash(event.subjects.all())
    behind_the_back(f"UPDATE core_auditevent SET reason = 'x', hash = '{forged}' WHERE id = 3")
    [problem] = audit.verify()
    assert "event 4 does not follow" in problem


def test_an_altered_file_is_found(trail):
    stored = files.store(b"a file that is about to be altered")
    with open(default_storage.path(stored.path), "wb") as stream:
        stream.write(b"other bytes")
    [problem] = audit.verify()
    assert stored.sha256 in problem


def test_removed_triggers_are_found(db):
    triggers.remove()
    assert any("trigger" in problem for problem in audit.verify())


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: AuditEvent.objects.update(reason="x"),
        lambda: AuditSubject.objects.all().delete(),
        lambda: connection.cursor().execute("DELETE FROM core_auditevent"),
        lambda: connection.cursor().execute("DELETE FROM accounts_user"),
        lambda: User.objects.filter(username="analyst").update(username="other"),
    ],
)
def test_the_database_refuses_to_rewrite_or_delete(trail, attempt):
    with pytest.raises(IntegrityError, match="cannot be deleted or rewritten"), transaction.atomic():
        attempt()


def test_the_trail_renders_searches_and_exports_after_a_user_is_deactivated(trail, administrator, analyst, pages):
    browser = pages(administrator)
    assert "Renamed Person" in browser.get("/audit-events/3/").text
    assert len(browser.get("/audit-events/", {"search": "married"}).context["rows"]) == 1
    assert len(browser.get("/audit-events/", {"about": f"users/{analyst.pk}"}).context["rows"]) == 3
    assert "Test analyst → Renamed Person" in browser.get("/audit-events/export/").getvalue().decode()
