from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.clients import serializers as api
from apps.clients import services
from apps.clients.models import Client, Contact, SamplingPoint
from apps.clients.queries import only_own
from apps.core.roles import EVERYONE, STAFF
from apps.core.web import Action, Column, Filter, Menu, Panel, Resource, badge, extend, register

_SHOWN = 20
_ACTIVE = Column(
    "is_active",
    _("status"),
    html=lambda record: badge(_("Active"), "good") if record.is_active else badge(_("Inactive"), "quiet"),
)


def _people_and_places(client: Client, _actor: Any) -> dict[str, Any]:
    return {
        "contacts": client.contacts.filter(is_active=True)[:_SHOWN],
        "points": client.sampling_points.filter(is_active=True)[:_SHOWN],
    }


register(
    Resource(
        path="clients",
        model=Client,
        output=api.ClientOutput,
        example={"code": "NORTH", "name": "Northern Gas", "email": "lab@northern.example"},
        readers=EVERYONE,
        narrow=lambda clients, actor: only_own(clients, actor, "pk"),
        queryset=lambda: Client.objects.prefetch_related("logins"),
        menu=Menu.WORK,
        menu_order=80,
        menu_roles=STAFF,
        ordering="name",
        columns=[Column("name"), Column("code"), Column("email"), Column("phone"), _ACTIVE],
        facts=[
            *(Column(name) for name in api.ClientInput.Meta.fields if name != "name"),
            Column("logins", _("users who see its samples"), html=lambda client: list(client.logins.all())),
        ],
        filters=[Filter("is_active")],
        status=_ACTIVE,
        empty=_("Add a client, then register its samples."),
        panels=[Panel("clients/people_and_places.html", _people_and_places)],
        actions=[
            Action(
                "create",
                _("Add a client"),
                services.create_client,
                api.ClientInput,
                example={
                    "code": "NORTH",
                    "name": "Northern Gas",
                    "email": "lab@northern.example",
                    "report_units": ["ppmv", "mg/m³"],
                },
            ),
            Action(
                "edit",
                _("Edit"),
                services.edit_client,
                api.ClientEditInput,
                example={"email_certificates": True, "email": "quality@northern.example"},
            ),
            Action(
                "link-user",
                _("Link a user"),
                services.link_user,
                api.ClientUserInput,
                help=_("They can then follow this client's samples, fetch its certificates and pre-register."),
            ),
            Action(
                "unlink-user",
                _("Unlink a user"),
                services.unlink_user,
                api.LinkedUserInput,
                applies=lambda client: bool(client.logins.all()),
            ),
        ],
    )
)

register(
    Resource(
        path="contacts",
        model=Contact,
        output=api.ContactOutput,
        queryset=lambda: Contact.objects.select_related("client"),
        columns=[
            *(Column(name) for name in ("name", "client", "job_title", "email", "phone", "receives_certificates")),
            _ACTIVE,
        ],
        facts=[Column(name) for name in ("client", "job_title", "email", "phone", "receives_certificates")],
        filters=[Filter("client"), Filter("is_active")],
        status=_ACTIVE,
        empty=_("Add the people to call when something is wrong with a sample."),
        actions=[
            Action(
                "create",
                _("Add a contact"),
                services.add_contact,
                api.ContactInput,
                then=lambda contact, _record: contact.client.get_absolute_url(),
            ),
            Action("edit", _("Edit"), services.edit_contact, api.ContactEditInput),
        ],
    )
)

register(
    Resource(
        path="sampling-points",
        model=SamplingPoint,
        argument="point",
        output=api.SamplingPointOutput,
        readers=EVERYONE,
        narrow=only_own,
        queryset=lambda: SamplingPoint.objects.select_related("client"),
        columns=[Column("name"), Column("client"), Column("matrix"), _ACTIVE],
        facts=[Column("client"), Column("matrix"), Column("description")],
        filters=[Filter("client"), Filter("is_active")],
        status=_ACTIVE,
        empty=_("Add the places where a client samples, to follow each one over time."),
        actions=[
            Action(
                "create",
                _("Add a sampling point"),
                services.add_sampling_point,
                api.SamplingPointInput,
                then=lambda point, _record: point.client.get_absolute_url(),
            ),
            Action("edit", _("Edit"), services.edit_sampling_point, api.SamplingPointEditInput),
        ],
    )
)

extend(User, panels=[Panel("clients/of_user.html", order=-10)])
