"""What pages and API share in carrying out a request, so that neither can skip a guard."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from rest_framework import serializers

from apps.core.models import CompletedRequest
from apps.core.refusals import Refusal, require_role
from apps.core.roles import Actor
from apps.core.transactions import exclusive
from apps.core.web.declarations import Action, Query, Resource, Section
from apps.core.web.errors import not_found
from apps.core.web.fields import find

MAX_KEY_LENGTH = 200


@dataclass(frozen=True)
class Target:
    """Who is asking, and about what."""

    section: Section
    actor: Actor
    record: Any = None

    @classmethod
    def locate(cls, section: Section, route: Action | Query | None, actor: Any, reference: str | None) -> "Target":
        require_role(actor, (route and route.roles) or section.readers)
        if reference is None or not isinstance(section, Resource):
            return cls(section, actor)
        require_role(actor, section.readers)
        return cls(section, actor, _by_address(section.visible_to(actor), reference))

    def arguments(self) -> dict[str, Any]:
        if self.record is None or not isinstance(self.section, Resource):
            return {"actor": self.actor}
        return {"actor": self.actor, self.section.argument: self.record}

    def context(self, **more: Any) -> dict[str, Any]:
        return {"actor": self.actor, "record": self.record, **more}

    def read_input(self, route: Action | Query, data: Any, **context: Any) -> dict[str, Any]:
        edits = route.name == "edit"
        serializer = input_class(route)(
            self.record if edits else None, data=data, partial=edits, context=self.context(**context)
        )
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)


def input_class(route: Action | Query) -> type[serializers.Serializer]:
    return _with_password(route.input) if isinstance(route, Action) and route.signs else route.input


def perform(
    target: Target,
    action: Action,
    data: Any,
    *,
    answer: Callable[[Any], Any],
    revision: str | None = None,
    key: str | None = None,
    **context: Any,
) -> Any:
    """Carry an action out once, and return `answer(result)`, which must be JSON if there is an idempotency `key`."""
    if key and len(key) > MAX_KEY_LENGTH:
        raise Refusal("invalid", _("An idempotency key has at most %d characters.") % MAX_KEY_LENGTH, status=400)
    fingerprint = _fingerprint(target, action, data) if key else ""
    try:
        if earlier := _earlier(target, action, key, fingerprint):
            return json.loads(earlier.answer)
        arguments = _arguments(target, action, data, context)
    except serializers.ValidationError:
        # A twin of this request may have finished meanwhile, and taken the very code that this one asks for.
        if earlier := _earlier(target, action, key, fingerprint):
            return json.loads(earlier.answer)
        raise
    with exclusive():
        if earlier := _earlier(target, action, key, fingerprint):
            return json.loads(earlier.answer)
        _refuse_if_stale(target.record, revision)
        answered = answer(action.service(**arguments))
        if key:
            kept = "null" if action.secret else json.dumps(answered, default=str)
            CompletedRequest.objects.create(user_id=target.actor.pk, key=key, fingerprint=fingerprint, answer=kept)
    return answered


def _arguments(target: Target, action: Action, data: Any, context: dict[str, Any]) -> dict[str, Any]:
    arguments = {**target.read_input(action, data, **context), **target.arguments()}
    if action.signs:
        # Before the lock: hashing is slow, and a wrong password has to count although the action is not done.
        arguments["proof"] = target.actor.prove_identity(arguments.pop("password"), arguments.pop("one_time_code", ""))
    return action.prepare(**arguments) if action.prepare else arguments


def _by_address(records: QuerySet[Any], reference: str) -> Any:
    is_id = reference.isascii() and reference.isdigit() and len(reference) < 19
    record = find(records, int(reference) if is_id else reference)
    if record is None:
        raise not_found()
    return record


def _refuse_if_stale(record: Any, revision: str | None) -> None:
    if record is None or revision is None:
        return
    current = type(record)._default_manager.values_list("revision", flat=True).get(pk=record.pk)
    if str(current) != revision:
        message = _("%s has changed since you opened it.") % record
        raise Refusal("stale", message, _("Nothing was saved. Look at it as it is now, then try again."))


def _earlier(target: Target, action: Action, key: str | None, fingerprint: str) -> CompletedRequest | None:
    earlier = CompletedRequest.objects.filter(user_id=target.actor.pk, key=key).first() if key else None
    if earlier and earlier.fingerprint != fingerprint:
        raise Refusal("key_reused", _("This idempotency key was used for a different request."), _("Use a new key."))
    if earlier and action.secret:
        raise Refusal("already_done", _("This was already done, and its result is shown only once."))
    return earlier


def _fingerprint(target: Target, action: Action, data: Any) -> str:
    if isinstance(data, dict):
        pairs = data.lists() if hasattr(data, "lists") else data.items()
        data = {name: value for name, value in pairs if "password" not in name and name != "one_time_code"}
    request = [target.section.path, action.name, getattr(target.record, "pk", None), data]
    return hashlib.sha256(json.dumps(request, sort_keys=True, default=_digest).encode()).hexdigest()


def _digest(value: object) -> str:
    if not isinstance(value, UploadedFile):
        return str(value)
    digest = hashlib.sha256()
    for chunk in value.chunks():
        digest.update(chunk)
    value.seek(0)
    return f"{value.name} {digest.hexdigest()}"


@cache
def _with_password(plain: type[serializers.Serializer]) -> type[serializers.Serializer]:
    def get_fields(self: Any) -> dict[str, Any]:
        fields = plain.get_fields(self)
        fields["password"] = serializers.CharField(
            label=gettext_lazy("Your password"),
            max_length=200,
            trim_whitespace=False,
            style={"input_type": "password", "autocomplete": "off"},
        )
        if getattr(self.context.get("actor"), "uses_one_time_codes", True):
            fields["one_time_code"] = serializers.CharField(
                label=gettext_lazy("Code from your authenticator"), max_length=10, required=False
            )
        return fields

    return type(f"Signed{plain.__name__}", (plain,), {"get_fields": get_fields, "__doc__": plain.__doc__ or ""})
