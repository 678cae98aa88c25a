from typing import Any

from django.db.models import QuerySet

from apps.clients.models import Client
from apps.core.roles import Actor


def only_own(records: QuerySet[Any], actor: Actor, client_field: str = "client") -> QuerySet[Any]:
    """All the records for staff; for a client's user, those of the clients they are linked to."""
    if not actor.is_client:
        return records
    linked = Client.logins.through.objects.filter(user_id=actor.pk).values_list("client_id", flat=True)
    return records.filter(**{f"{client_field}__in": list(linked)})


def certificate_recipients(client: Client) -> list[str]:
    """The addresses to which this client's certificates go; none unless it asked for them by e-mail."""
    if not client.email_certificates:
        return []
    contacts = client.contacts.filter(is_active=True, receives_certificates=True).values_list("email", flat=True)
    return list(dict.fromkeys(filter(None, [client.email, *contacts])))
