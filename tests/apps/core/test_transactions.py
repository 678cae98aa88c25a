from contextlib import suppress

import pytest
from django.db.transaction import TransactionManagementError

from apps.core import audit
from apps.core.models import AuditEvent
from apps.core.refusals import Refusal
from apps.core.roles import STAFF
from apps.core.transactions import exclusive, service


def notes():
    return list(AuditEvent.objects.filter(action="test.noted").order_by("pk").values_list("summary", flat=True))


@service(STAFF)
def note_then_refuse(*, actor):
    audit.log(actor, "test.noted", "refused")
    raise Refusal("no", "No.")


def test_a_service_that_refuses_undoes_its_own_work_and_no_other(analyst):
    with exclusive():
        audit.log(analyst, "test.noted", "before")
        with suppress(Refusal):
            note_then_refuse(actor=analyst)
        audit.log(analyst, "test.noted", "after")
    assert notes() == ["before", "after"]
    assert list(audit.verify()) == []


def test_getting_over_any_other_error_is_not_taken_for_success(analyst):
    with pytest.raises(TransactionManagementError), exclusive():
        audit.log(analyst, "test.noted", "before")
        with suppress(ZeroDivisionError), exclusive():
            raise ZeroDivisionError
    assert notes() == []
