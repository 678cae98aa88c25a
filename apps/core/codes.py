"""Codes that people choose for records, such as GC-1."""

import re

from django.utils.translation import gettext as _

from apps.core.models import Record
from apps.core.refusals import Refusal


def require_free_code(model: type[Record], code: str) -> None:
    """A code stands in addresses, where digits alone would be taken for an id and `create` for a page."""
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]*", code) or code.isdigit() or code == "create":
        raise Refusal.invalid(model.lookup, _("Use letters, digits and . _ - without spaces, and not digits alone."))
    if model._default_manager.filter(**{f"{model.lookup}__iexact": code}).exists():
        raise Refusal.invalid(model.lookup, _("Another %s already has this code.") % model._meta.verbose_name)
