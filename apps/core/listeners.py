from collections.abc import Iterator

from django.utils.translation import gettext as _

from apps.core import audit, triggers


@audit.verifier
def _triggers_are_in_place() -> Iterator[str]:
    for name in triggers.missing():
        yield _("The database trigger %s, which protects records, has been removed.") % name
