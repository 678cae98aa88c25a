from collections.abc import Collection
from typing import Any, Protocol

from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    RECEPTION = "reception", _("Reception")
    ANALYST = "analyst", _("Analyst")
    SUPERVISOR = "supervisor", _("Supervisor")
    ADMINISTRATOR = "administrator", _("Administrator")
    CLIENT = "client", _("Client")


Roles = frozenset[Role]

SUPERVISORS: Roles = frozenset({Role.SUPERVISOR})
ADMINISTRATORS: Roles = frozenset({Role.ADMINISTRATOR})
MANAGERS: Roles = SUPERVISORS | ADMINISTRATORS
BENCH: Roles = SUPERVISORS | {Role.ANALYST}
KEEPERS: Roles = BENCH | ADMINISTRATORS
DESK: Roles = BENCH | {Role.RECEPTION}
STAFF: Roles = DESK | ADMINISTRATORS
EVERYONE: Roles = frozenset(Role)


class Actor(Protocol):
    """What the core needs of a user."""

    pk: Any

    @property
    def display_name(self) -> str: ...

    @property
    def is_client(self) -> bool: ...

    def has_any_role(self, roles: Collection[Role]) -> bool: ...

    def prove_identity(self, password: str, code: str = "") -> Any: ...
