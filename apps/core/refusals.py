from django.utils.translation import gettext as _

from apps.core.roles import Actor, Role, Roles


class Refusal(Exception):
    """The laboratory will not do this. `message` says why, and `remedy` what to do instead."""

    def __init__(
        self,
        code: str,
        message: str,
        remedy: str = "",
        *,
        status: int = 409,
        fields: dict[str, list[str]] | None = None,
    ) -> None:
        super().__init__(f"{message} {remedy}".strip())
        self.code = code
        self.message = str(message)
        self.remedy = str(remedy)
        self.status = status
        self.fields = fields or {}

    @classmethod
    def invalid(cls, field: str, message: str) -> "Refusal":
        """A fault in one input. A field in a table is named as in `components[2].ppmv`."""
        return cls("invalid", message, status=400, fields={field: [str(message)]})

    @classmethod
    def invalid_fields(cls, fields: dict[str, list[str]]) -> "Refusal":
        message, remedy = _("Some entries cannot be accepted."), _("Correct them and try again.")
        return cls("invalid", message, remedy, status=400, fields=fields)

    @property
    def is_only_about_fields(self) -> bool:
        """The message adds nothing to the faults of its fields."""
        return self.message == self.invalid_fields({}).message or [self.message] in self.fields.values()


def require_role(actor: Actor | None, roles: Roles) -> None:
    if actor is None or not actor.has_any_role(roles):
        names = ", ".join(str(role.label).lower() for role in Role if role in roles)
        raise Refusal(
            "forbidden",
            _("Your role does not allow this."),
            _("It needs one of these roles: %s.") % names,
            status=403,
        )


def require_text(field: str, text: str, message: str) -> None:
    if not text.strip():
        raise Refusal.invalid(field, message)


def require_reason(reason: str, message: str = "") -> None:
    require_text("reason", reason, message or _("Say why."))
