"""An action's form, and what happens when it is sent."""

import hashlib
import secrets
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.urls import reverse
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _

from apps.core.refusals import Refusal
from apps.core.web import forms
from apps.core.web.buttons import refusal_of
from apps.core.web.controls import Form
from apps.core.web.declarations import Action, Section
from apps.core.web.errors import REFUSABLE, as_refusal
from apps.core.web.pages import page_context
from apps.core.web.perform import Target, input_class, perform


def action_page(section: Section, action: Action, request: HttpRequest, reference: str | None = None) -> HttpResponse:
    target = Target.locate(section, action, request.user, reference)
    blank = input_class(action)(context=target.context(query=request.GET))
    initial = _initial(target, action, blank)
    refusal: Refusal | None
    if request.method == "POST":
        typed = forms.typed_from_post(blank, request.POST, request.FILES)
        try:
            return _submit(target, action, request, blank, typed, initial)
        except REFUSABLE as error:
            refusal = as_refusal(error)
        # The typed text is kept, beside the record as it now is.
        target = Target.locate(section, action, request.user, reference)
    else:
        from_address = forms.typed_from_post(blank, request.GET, MultiValueDict())
        typed = {
            **forms.typed_from_values(blank, initial),
            **{k: v for k, v in from_address.items() if k in request.GET},
        }
        refusal = refusal_of(target, action)
    form = Form(blank, typed, refusal.fields if refusal else {})
    seen = request.POST.get("_revision") if refusal and refusal.code != "stale" else None
    context = page_context(
        target,
        action=action,
        form=form,
        refusal=refusal,
        once=secrets.token_urlsafe(16),
        revision=seen or getattr(target.record, "revision", None),
        cancel_url=_home(target),
        **(action.context(target.record, target.actor) if action.context else {}),
    )
    status = refusal.status if refusal and request.method == "POST" else 200
    return render(request, action.template, context, status=status)


def _initial(target: Target, action: Action, blank: Any) -> dict[str, Any]:
    current = forms.starting_values(blank, target.record) if action.name == "edit" else {}
    return {**current, **(action.initial(target.record, target.actor) if action.initial else {})}


def _submit(
    target: Target, action: Action, request: HttpRequest, blank: Any, typed: forms.Typed, initial: dict[str, Any]
) -> HttpResponse:
    errors: forms.Errors = {}
    data = forms.json_from_typed(blank, typed, initial, errors)
    if errors:
        raise Refusal.invalid_fields(errors)
    if action.name == "edit":
        # An edit is partial so that the API can send one field; on the page, a required one left empty is a fault.
        required = [name for name, field in forms.writable(blank).items() if field.required and name not in data]
        if required:
            raise Refusal.invalid_fields({name: [_("This field is required.")] for name in required})

    def answer(result: Any) -> dict[str, Any]:
        if action.result_template:
            return {"result": result, **(action.result_context(result, target.actor) if action.result_context else {})}
        done = action.done(result) if callable(action.done) else action.done
        return {"url": _next_url(target, action, result), "done": str(done or _("Saved."))}

    answered = perform(
        target,
        action,
        data,
        answer=answer,
        revision=request.POST.get("_revision") or None,
        key=_once_key(request, typed) if action.secret or not action.result_template else None,
        query=request.GET,
    )
    if action.result_template:
        context = page_context(target, action=action, cancel_url=_home(target), **answered)
        return render(request, action.result_template, context)
    messages.success(request, answered["done"])
    return HttpResponseRedirect(answered["url"])


def _once_key(request: HttpRequest, typed: forms.Typed) -> str | None:
    """A double click sends the same form twice. Going back and changing it makes it another."""
    once = request.POST.get("_once")
    said = {name: text for name, text in typed.items() if "password" not in name}
    return hashlib.sha256(f"{once} {request.path} {said!r}".encode(errors="replace")).hexdigest() if once else None


def _next_url(target: Target, action: Action, result: Any) -> str:
    if action.then:
        return action.then(result, target.record)
    return getattr(result, "get_absolute_url", str)() or _home(target)


def _home(target: Target) -> str:
    return target.record.get_absolute_url() if target.record else reverse(f"{target.section.path}:list")
