"""A button for an action that another app declares, with the roles that its service asks for."""

from dataclasses import dataclass

from django.urls import reverse

from apps.accounts.models import User
from apps.core.models import Record
from apps.core.roles import Role
from apps.core.web.registry import sections


@dataclass(frozen=True)
class Shortcut:
    label: str
    url: str
    allowed: bool
    roles: list[Role]


def shortcut(actor: User, path: str, name: str, record: Record | None = None) -> Shortcut:
    """Where the action needs a record and there is none yet, the `url` is empty."""
    section = next(section for section in sections() if section.path == path)
    action = next(action for action in section.actions if action.name == name)
    if action.needs_record:
        url = reverse(f"{path}:{name}", args=[record.pk]) if record else ""
    else:
        url = reverse(f"{path}:{name}")
    roles: list[Role] = [role for role in Role if role in action.roles and role != Role.CLIENT]
    return Shortcut(str(action.label), url, actor.has_any_role(action.roles), roles)
