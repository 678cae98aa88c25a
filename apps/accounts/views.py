"""The pages for someone who is not signed in yet."""

from collections.abc import Callable
from typing import Any

from django.contrib import auth
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from apps.accounts import identity, services, setup, single_sign_on
from apps.accounts.models import User
from apps.accounts.serializers import SetupInput, SignInInput
from apps.core import audit
from apps.core.refusals import Refusal
from apps.core.web import Input, forms
from apps.core.web.controls import Form
from apps.core.web.error_pages import refusal_page
from apps.core.web.errors import REFUSABLE, as_refusal


@login_not_required
@never_cache
@sensitive_post_parameters()
def sign_in(request: HttpRequest) -> HttpResponse:
    def admit(values: dict[str, Any]) -> User:
        return identity.authenticate(values["username"], values["password"], values.get("one_time_code", ""))

    offers = {"needs_setup": setup.setup_key() is not None, "single_sign_on": single_sign_on.is_offered()}
    return _entrance(request, SignInInput, admit, "accounts/sign_in.html", **offers)


@login_not_required
@never_cache
def to_provider(request: HttpRequest) -> HttpResponse:
    try:
        return single_sign_on.send_to_provider(request)
    except Refusal as refusal:
        return refusal_page(request, refusal)


@login_not_required
@never_cache
def from_provider(request: HttpRequest) -> HttpResponse:
    try:
        return _admit(request, single_sign_on.returning_user(request), _("Signed in through single sign-on"))
    except Refusal as refusal:
        return refusal_page(request, refusal)


@login_not_required
@never_cache
@sensitive_post_parameters()
def first_start(request: HttpRequest, key: str) -> HttpResponse:
    expected = setup.setup_key()
    if expected is None or not constant_time_compare(key, expected):
        remedy = _("If the laboratory has been set up, sign in. If not, open the link that the server printed last.")
        return refusal_page(request, Refusal("not_found", _("This link is no longer valid."), remedy, status=404))

    def admit(values: dict[str, Any]) -> User:
        names = {"username": values["username"], "full_name": values["full_name"]}
        return setup.set_up(
            laboratory={"name": values["laboratory"], "time_zone": values["time_zone"]},
            administrator={**names, "password": services.hash_new_password(values["password"], User(**names))},
            other_roles=list(values.get("other_roles", ())),
        )

    return _entrance(request, SetupInput, admit, "accounts/setup.html")


@require_POST
def sign_out(request: Any) -> HttpResponse:
    audit.log(request.user, "user.signed_out", _("Signed out"), [request.user])
    auth.logout(request)
    return redirect("sign-in")


def _admit(request: HttpRequest, user: User, summary: str) -> HttpResponse:
    auth.login(request, user)
    audit.log(user, "user.signed_in", summary, [user])
    wanted = request.GET.get("next", "")
    is_ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None)
    return redirect(wanted if is_ours else "/")


def _entrance(
    request: HttpRequest, asked: type[Input], admit: Callable[[dict[str, Any]], User], template: str, **context: Any
) -> HttpResponse:
    blank, refusal = asked(), None
    typed = forms.typed_from_values(blank, {})
    if request.method == "POST":
        typed = forms.typed_from_post(blank, request.POST, request.FILES)
        given = asked(data=forms.json_from_typed(blank, typed, {}, {}))
        try:
            given.is_valid(raise_exception=True)
            user = admit(given.validated_data)
        except REFUSABLE as error:
            refusal = as_refusal(error)
        else:
            return _admit(request, user, _("Signed in"))
    context.update(form=Form(blank, typed, refusal.fields if refusal else {}), refusal=refusal)
    return render(request, template, context, status=refusal.status if refusal else 200)
