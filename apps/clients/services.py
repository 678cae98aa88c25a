from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.clients.models import Client, Contact, SamplingPoint
from apps.core import records
from apps.core.codes import require_free_code
from apps.core.refusals import Refusal
from apps.core.roles import ADMINISTRATORS, STAFF
from apps.core.transactions import service
from gcsulfur.units import GAS_UNITS


@service(STAFF)
def create_client(*, actor: User, code: str, name: str, **details: Any) -> Client:
    require_free_code(Client, code)
    client = Client(code=code, name=name, **_with_units_in_order(details))
    return records.add(actor, client, "client.created", _("Added the client %s") % name)


@service(STAFF)
def edit_client(*, actor: User, client: Client, reason: str = "", **details: Any) -> Client:
    summary = _("Edited the client %s") % client
    return records.change(actor, client, "client.edited", summary, _with_units_in_order(details), reason=reason)


@service(ADMINISTRATORS)
def link_user(*, actor: User, client: Client, user: User) -> Client:
    if not user.is_client:
        raise Refusal.invalid("user", _("%s does not have the client role.") % user)
    if client.logins.filter(pk=user.pk).exists():
        raise Refusal.invalid("user", _("%(user)s is already linked to %(client)s.") % {"user": user, "client": client})
    client.logins.add(user)
    summary = _("Let %(user)s see the samples of %(client)s") % {"user": user.display_name, "client": client}
    return records.change(actor, client, "client.user_linked", summary, about=[user])


@service(ADMINISTRATORS)
def unlink_user(*, actor: User, client: Client, user: User) -> Client:
    names = {"user": user.display_name, "client": client}
    if not client.logins.filter(pk=user.pk).exists():
        raise Refusal.invalid("user", _("%(user)s is not linked to %(client)s.") % names)
    client.logins.remove(user)
    summary = _("Stopped %(user)s seeing the samples of %(client)s") % names
    return records.change(actor, client, "client.user_unlinked", summary, about=[user])


@service(STAFF)
def add_contact(*, actor: User, client: Client, name: str, **details: Any) -> Contact:
    contact = Contact(client=client, name=name, **details)
    _require_address(contact.receives_certificates, contact.email)
    return records.add(actor, contact, "contact.added", _("Added the contact %s") % name, about=[client])


@service(STAFF)
def edit_contact(*, actor: User, contact: Contact, reason: str = "", **details: Any) -> Contact:
    _require_address(
        details.get("receives_certificates", contact.receives_certificates), details.get("email", contact.email)
    )
    summary = _("Edited the contact %s") % contact
    return records.change(actor, contact, "contact.edited", summary, details, about=[contact.client], reason=reason)


@service(STAFF)
def add_sampling_point(*, actor: User, client: Client, name: str, **details: Any) -> SamplingPoint:
    _require_new_name(name, client.sampling_points.all())
    point = SamplingPoint(client=client, name=name, **details)
    return records.add(actor, point, "sampling_point.added", _("Added the sampling point %s") % name, about=[client])


@service(STAFF)
def edit_sampling_point(*, actor: User, point: SamplingPoint, reason: str = "", **details: Any) -> SamplingPoint:
    _require_new_name(details.get("name", point.name), point.client.sampling_points.exclude(pk=point.pk))
    summary = _("Edited the sampling point %s") % point
    return records.change(actor, point, "sampling_point.edited", summary, details, about=[point.client], reason=reason)


def _with_units_in_order(details: dict[str, Any]) -> dict[str, Any]:
    if "report_units" not in details:
        return details
    if unknown := set(details["report_units"]) - set(GAS_UNITS):
        raise Refusal.invalid("report_units", _("Results cannot be stated in %s.") % ", ".join(sorted(unknown)))
    return {**details, "report_units": [unit for unit in GAS_UNITS if unit in details["report_units"]]}


def _require_address(receives_certificates: bool, email: str) -> None:
    if receives_certificates and not email:
        raise Refusal.invalid("email", _("Someone who gets the certificates needs an e-mail address."))


def _require_new_name(name: str, others: Iterable[SamplingPoint]) -> None:
    if any(other.name.casefold() == name.casefold() for other in others):
        raise Refusal.invalid("name", _("This client already has a sampling point of this name."))
