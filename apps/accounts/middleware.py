from collections.abc import Callable
from typing import Any

from django.contrib import auth, messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory
from apps.core import audit, clock
from apps.core.models import Origin

_LAST_ACTIVE = "last_active"
# Noting every request would write to the database on every page.
_NOTE_ACTIVITY_SECONDS = 20


class LaboratoryMiddleware:
    """Puts the laboratory's zone and conventions in effect, and applies its rules for a signed-in browser."""

    def __init__(self, get_response: Callable[[Any], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        request.laboratory = Laboratory.current()
        with request.laboratory.in_effect(), audit.coming_from(Origin.PAGE):
            if request.user.is_authenticated:
                _sign_out_if_idle(request)
            user = request.user
            if user.is_authenticated and user.must_change_password:
                change = reverse("account:password")
                if request.path not in (change, reverse("sign-out")):
                    return redirect(change)
            password = getattr(user, "password", None)
            response = self.get_response(request)
            # Changing one's own password ends every other session, and keeps this one.
            if password and user.password != password and request.session.get(auth.SESSION_KEY):
                auth.update_session_auth_hash(request, user)
            if _was_turned_away(request, response):
                messages.info(request, _("What you sent was not saved. Sign in, then enter it again."))
            return response


def _was_turned_away(request: Any, response: HttpResponse) -> bool:
    if request.method != "POST" or response.status_code != 302 or request.path == reverse("sign-out"):
        return False
    return response["Location"].startswith(f"{reverse('sign-in')}?")


def _sign_out_if_idle(request: Any) -> None:
    now = clock.now().timestamp()
    last_active = request.session.get(_LAST_ACTIVE)
    idle = 0 if last_active is None else now - last_active
    if idle > request.laboratory.idle_minutes * 60:
        audit.log(request.user, "user.signed_out", _("Signed out after being idle"), [request.user])
        auth.logout(request)
        messages.info(request, _("You were signed out after %d idle minutes.") % request.laboratory.idle_minutes)
    elif (last_active is None or idle > _NOTE_ACTIVITY_SECONDS) and "X-Background" not in request.headers:
        request.session[_LAST_ACTIVE] = now
