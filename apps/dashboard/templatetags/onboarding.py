from django import template

from apps.accounts.models import User
from apps.dashboard.checklist import Step, checklist

register = template.Library()


@register.simple_tag
def next_step_of(actor: User) -> Step | None:
    """In a laboratory that has yet to issue a certificate, the first step that is not done."""
    return next((step for step in checklist(actor) if not step.done), None)
