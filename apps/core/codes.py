"""Codes that people choose for records, such as GC-1."""

import re
from typing import Any

from django.utils.translation import gettext as _

from apps.core.models import Record
from apps.core.refusals import Refusal
from apps.core.web.registry import resource_for


def require_free_code(model: type[Record], code: str) -> None:
    """A code stands in addresses, where digits alone would be taken for an id and `create` for a page."""
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]*", code) or code.isdigit():
        raise Refusal.invalid(model.lookup, _("Use letters, digits and . _ - without spaces, and not digits alone."))
    if code in _route_names(model):
        raise Refusal.invalid(model.lookup, _("This word is the address of a page. Choose another code."))
    if model._default_manager.filter(**{f"{model.lookup}__iexact": code}).exists():
        raise Refusal.invalid(model.lookup, _("Another %s already has this code.") % model._meta.verbose_name)


def _route_names(model: type[Record]) -> set[str]:
    resource = resource_for(model)
    routes: list[Any] = [*resource.actions, *resource.queries] if resource else []
    return {"export", *(route.name for route in routes if not route.needs_record)}
