"""An audit event's old and new values for the page. The trail, its export and the API keep them exactly."""

import re
from functools import cache

from django.apps import apps
from django.db import models
from django.utils.text import capfirst

from apps.core import conventions
from apps.core.audit import Change
from apps.core.models import AuditEvent

# More digits than anyone types: a computed value, with the noise of floating point.
_COMPUTED = re.compile(r"-?\d+\.\d{12,}(e-\d+)?")


def changes_shown(event: AuditEvent) -> list[Change]:
    changes = [Change(**change) for change in event.changes]
    return [
        change if _is_text(change.field) else Change(change.field, _shown(change.old), _shown(change.new))
        for change in changes
    ]


def _shown(value: str) -> str:
    is_computed = _COMPUTED.fullmatch(value)
    return conventions.number_text(float(value), 6) if is_computed else conventions.with_conventions(value)


def _is_text(label: str) -> bool:
    """What someone typed as text, such as a client's reference 1.10, is no number. A label may name a part first."""
    return capfirst(label.rpartition(": ")[2]) in _labels_of_text()


@cache
def _labels_of_text() -> frozenset[str]:
    fields = (field for model in apps.get_models() for field in model._meta.fields)
    kinds = models.CharField | models.TextField | models.ForeignKey
    return frozenset(str(capfirst(field.verbose_name)) for field in fields if isinstance(field, kinds))
