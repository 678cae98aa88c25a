import pytest
from django.apps import apps
from django.contrib.auth.hashers import make_password

from apps.accounts.models import Laboratory, User
from apps.core import files
from labsys import database
from labsys.backups import archive, rows
from tests.fixtures.accounts import PASSWORD
from tests.routes import furnishing
from tests.routes.visitors import Visitor
from tests.routes.who_may import EVERYONE


@pytest.fixture
def people(demo_backup, db, settings, monkeypatch):
    """The demo lab's users by name, as visitors. The lab is loaded in the test's transaction, on either database."""
    empty = {name: model for name, model in rows.tables(apps).items() if not model._base_manager.exists()}
    for name, content in archive.members(demo_backup):
        if name.startswith("files/"):
            files.write(content)
        elif name.startswith("tables/") and name.split("/")[1] in empty:
            rows.load(empty[name.split("/")[1]], content)
    database.reset_sequences(apps)
    User.objects.update(password=make_password(PASSWORD))
    # A demo refuses to mail. Nothing commits here, so no job is started and nothing is sent.
    monkeypatch.setattr(Laboratory, "is_demo", property(lambda _lab: False, lambda _lab, _stored: None))
    settings.WEBHOOK_HOSTS, settings.EMAIL_ENABLED = [furnishing.WEBHOOK_HOST], True
    with Laboratory.current().in_effect():
        visitors = {user.username: Visitor(user) for user in User.objects.filter(username__in=EVERYONE).order_by("pk")}
        furnishing.furnish(visitors)
        yield visitors
