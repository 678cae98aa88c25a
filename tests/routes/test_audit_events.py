"""Every route that changes anything is really performed, and must say so in the audit trail."""

import pytest
from django.test import Client

from apps.accounts.models import User
from apps.accounts.setup import setup_link
from apps.core.models import AuditEvent, Origin
from tests.fixtures.accounts import PASSWORD
from tests.routes.performing import CannotPerform, perform
from tests.routes.url_table import served
from tests.routes.visitors import rolled_back

# They take a POST for the sake of its file. The walk holds them to writing nothing.
ONLY_LOOK = {"deliveries:preview"}
# Its events name the files. In the instrument's history they would bury the maintenance.
ABOUT_OTHER_RECORDS = {"instruments:upload"}


def fault_in(route, done):
    if route.name in ONLY_LOOK:
        return done.writes and f"it wrote {done.writes[0]}"
    origin = Origin.API if route.is_api else Origin.PAGE
    own = [event for event in done.events if (event.actor_id, event.origin) == (done.visitor.user.pk, origin)]
    if not own:
        return "it left no event of this person and origin"
    named = {(subject.kind, subject.record_id) for event in own for subject in event.subjects.all()}
    if (
        done.record
        and route.name not in ABOUT_OTHER_RECORDS
        and (done.record.record_kind(), done.record.pk) not in named
    ):
        return f"no event is in the history of {done.record}"
    return None


@pytest.mark.parametrize("is_api", [True, False], ids=["api", "pages"])
def test_every_declared_change_leaves_an_event(people, is_api):
    faults = []
    for route in served("POST", "PATCH"):
        if route.section and route.is_api == is_api:
            try:
                with rolled_back():
                    if fault := fault_in(route, perform(route, people)):
                        faults.append(f"{route}: {fault}")
            except CannotPerform as error:
                faults.append(f"Cannot perform {error}")
            for visitor in people.values():
                visitor.user.refresh_from_db()
    assert not faults, "\n".join(faults)


def test_the_only_other_views_are_known():
    """Single sign-on needs a provider, and its event is tested with one. A view that is added here needs a test."""
    assert {route.name for route in served("POST") if route.section is None} == {
        *("setup", "sign-in", "sign-out", "single-sign-on", "single-sign-on-return"),
        *("home", "verify", "api:schema", "api:docs"),
    }


def test_setting_up_signing_out_and_signing_in_leave_events(db):
    browser, names = Client(), {"username": "ana", "password": PASSWORD}
    browser.post(setup_link(), {"laboratory": "Test", "time_zone": "UTC", "full_name": "Test Ana", **names})
    browser.post("/sign-out/")
    browser.post("/sign-in/", names)
    hers = AuditEvent.objects.filter(actor_id=User.objects.get().pk, origin=Origin.PAGE).order_by("pk")
    assert [event.action for event in hers] == [
        *("laboratory.created", "user.signed_in", "user.signed_out", "user.signed_in")
    ]
