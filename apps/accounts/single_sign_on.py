"""Signing in through an OpenID Connect provider. It admits users who exist; it makes none, and it cannot sign."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import audit, records
from apps.core.refusals import Refusal
from apps.core.transactions import exclusive

_TIMEOUT_SECONDS = 10
_log = logging.getLogger(__name__)


def is_offered() -> bool:
    return bool(settings.OIDC_ISSUER)


def send_to_provider(request: HttpRequest) -> HttpResponse:
    with _provider() as provider:
        return provider.authorize_redirect(request, settings.BASE_URL + reverse("single-sign-on-return"))


def returning_user(request: HttpRequest) -> User:
    with _provider() as provider:
        claims = provider.authorize_access_token(request)["userinfo"]
    with exclusive():
        user = _known(claims)
    if user is None:
        audit.log(None, "user.sign_in_failed", _("Single sign-on for %s matched no active user") % claims.get("email"))
        remedy = _("Ask an administrator to put your verified e-mail address on your user, and on no other.")
        raise Refusal("unknown_user", _("This laboratory has no active user for you."), remedy, status=403)
    return user


def _known(claims: Mapping[str, Any]) -> User | None:
    """By the provider's lasting name for the person; the first time, by their e-mail address."""
    subject, active = f"{claims['iss']} {claims['sub']}", User.objects.filter(is_active=True)
    if linked := User.objects.filter(sso_subject=subject).first():
        return linked if linked.is_active else None
    verified = claims.get("email_verified", settings.OIDC_TRUST_EMAIL) is True
    alike = list(active.filter(email__iexact=claims["email"])[:2]) if verified and claims.get("email") else []
    if len(alike) != 1 or alike[0].sso_subject:
        return None
    return records.change(alike[0], alike[0], "user.linked", _("Linked to single sign-on"), {"sso_subject": subject})


@contextmanager
def _provider() -> Iterator[Any]:
    if not is_offered():
        raise Http404
    from authlib.common.errors import AuthlibBaseError
    from authlib.integrations.django_client import OAuth
    from joserfc.errors import JoseError

    try:
        yield OAuth().register(
            "provider",
            client_id=settings.OIDC_CLIENT_ID,
            client_secret=settings.OIDC_CLIENT_SECRET,
            server_metadata_url=f"{settings.OIDC_ISSUER.rstrip('/')}/.well-known/openid-configuration",
            client_kwargs={
                "scope": "openid email",
                "code_challenge_method": "S256",
                "default_timeout": _TIMEOUT_SECONDS,
            },
        )
    except (AuthlibBaseError, JoseError, OSError, ValueError, KeyError) as error:
        _log.warning("Single sign-on failed: %r", error)
        remedy = _("Try again, or sign in with your password.")
        raise Refusal("single_sign_on", _("Single sign-on did not succeed."), remedy, status=403) from error
