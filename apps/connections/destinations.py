"""Which addresses a webhook may call: those at a scheme, host and port that the deployment names, and no others."""

import re
from typing import NamedTuple

from django.conf import settings
from django.utils.translation import gettext as _

from apps.core.refusals import Refusal

# Stricter than any URL parser, and the only one used: what is checked is what is called.
_ADDRESS = re.compile(
    r"(?P<scheme>https?)://(?P<host>[\w.-]+|\[[0-9a-f:]+\])(?::(?P<port>\d{1,5}))?(?P<path>[/?][!\"$-~]*)?",
    re.ASCII | re.IGNORECASE,
)
_PORTS = {"http": 80, "https": 443}


class Destination(NamedTuple):
    scheme: str
    host: str
    port: int
    path: str

    @property
    def origin(self) -> str:
        port = "" if self.port == _PORTS[self.scheme] else f":{self.port}"
        return f"{self.scheme}://{self.host}{port}"


def parse(url: str) -> Destination | None:
    found = _ADDRESS.fullmatch(url)
    if not found:
        return None
    scheme = found["scheme"].lower()
    port = int(found["port"] or _PORTS[scheme])
    path = "/" + (found["path"] or "").removeprefix("/")
    return Destination(scheme, found["host"].lower(), port, path) if 0 < port < 2**16 else None


def allowed_origins() -> list[str]:
    return [destination.origin for destination in map(parse, settings.WEBHOOK_HOSTS) if destination]


def require_allowed(url: str) -> Destination:
    destination = parse(url)
    if destination is None:
        message = _("Give an address such as https://erp.example.org/hooks, with no user name, space or # in it.")
        raise Refusal.invalid("url", message)
    if destination.origin not in allowed_origins():
        message = _("This server may not call %s. Whoever runs it can add that to LABSYS_WEBHOOK_HOSTS.")
        raise Refusal.invalid("url", message % destination.origin)
    return destination
