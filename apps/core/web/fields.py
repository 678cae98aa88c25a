"""Serializers and fields. One input serves the API and, drawn by `forms`, the page."""

import math
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from difflib import get_close_matches
from typing import Any

from django.db import models
from django.db.backends.base.operations import BaseDatabaseOperations
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from drf_spectacular.plumbing import resolve_type_hint
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.core import clock
from apps.core.models import Record
from apps.core.words import storable

MAX_TEXT_LENGTH = 5000
MAX_ROWS = 1000
MAX_ID = 2**63 - 1
_MAX_MAGNITUDE = 1e15
_YEARS = range(1970, 2200)
_ANY_MOMENT = serializers.DateTimeField()


class Number(serializers.FloatField):
    """A finite number. With `positive`, zero is refused too."""

    def __init__(self, *, positive: bool = False, **options: Any) -> None:
        self.positive = positive
        super().__init__(**options)

    def to_internal_value(self, data: Any) -> float:
        value = super().to_internal_value(data)
        if isinstance(data, bool) or not math.isfinite(value) or abs(value) > _MAX_MAGNITUDE:
            self.fail("invalid")
        if self.positive and value <= 0:
            raise serializers.ValidationError(gettext("It must be more than zero."))
        return value


class Moment(serializers.DateTimeField):
    """An instant. Without an offset it is the laboratory's local time. With `past`, the future is refused."""

    def __init__(self, *, past: bool = False, **options: Any) -> None:
        self.past = past
        super().__init__(**options)

    def to_internal_value(self, value: Any) -> datetime:
        if isinstance(value, str) and ":" not in value:
            raise serializers.ValidationError(gettext("Give the date and the time, as in 2026-03-02T08:20."))
        moment = super().to_internal_value(value)
        # Clocks differ a little, and "now" typed on one must not be the future on another.
        if self.past and (moment - clock.now()).total_seconds() > 120:
            raise serializers.ValidationError(gettext("This is in the future."))
        # Python subtracts two times of one zone by the wall clock; in UTC a difference is elapsed time.
        return moment.astimezone(UTC)

    def to_representation(self, value: datetime) -> Any:
        """The limits on the year are for what is entered. A time that was worked out is given whatever it is."""
        return _ANY_MOMENT.to_representation(value)

    def enforce_timezone(self, value: datetime) -> datetime:
        if value.year not in _YEARS:
            raise serializers.ValidationError(gettext("The year %d cannot be right.") % value.year)
        if timezone.is_aware(value):
            return timezone.localtime(value)
        first, second = (value.replace(tzinfo=timezone.get_current_timezone(), fold=fold) for fold in (0, 1))
        if first.utcoffset() == second.utcoffset():
            return first
        if first.timestamp() > second.timestamp():
            raise serializers.ValidationError(gettext("The clocks went forward, so this time never occurred."))
        message = gettext("The clocks went back, so this time occurred twice. Write %(first)s or %(second)s.")
        raise serializers.ValidationError(
            message % {"first": first.isoformat(timespec="minutes"), "second": second.isoformat(timespec="minutes")}
        )


class Ref(serializers.RelatedField):
    """Another record, named by its id (a JSON number) or by its code or number (text).

    `offered` narrows the choices that a page lists; it is no guard.
    """

    def __init__(
        self, model: type[Record], *, offered: Callable[[], models.QuerySet[Any]] | None = None, **options: Any
    ) -> None:
        self.model = model
        self.offered = offered
        if not options.get("read_only"):
            options.setdefault("queryset", model._default_manager.all())
        super().__init__(**options)

    def use_pk_only_optimization(self) -> bool:
        return not self.model.lookup

    def get_queryset(self) -> models.QuerySet[Any]:
        records = super().get_queryset()
        return self.model._default_manager.all() if records is None else records

    def allowed(self, records: models.QuerySet[Any]) -> models.QuerySet[Any]:
        from apps.core.web.registry import resource_for

        actor, resource = self.context.get("actor"), resource_for(self.model)
        if actor is None or not actor.is_client:
            return records
        return resource.visible_to(actor, records) if resource else records.none()

    def to_internal_value(self, data: Any) -> Record:
        found = find(self.allowed(self.get_queryset()), data)
        if found is None:
            raise serializers.ValidationError(
                gettext("There is no %(kind)s “%(name)s”.")
                % {"kind": self.model._meta.verbose_name, "name": storable(str(data))[:80]}
            )
        return found

    def to_representation(self, value: Any) -> str | int:
        return value.reference if self.model.lookup else value.pk


def find(records: models.QuerySet[Any], reference: object) -> Any:
    lookup = records.model.lookup
    if isinstance(reference, str):
        text = storable(reference).strip()
        if lookup:
            if exact := records.filter(**{lookup: text}).first():
                return exact
            alike = list(records.filter(**{f"{lookup}__iexact": text})[:2])
            return alike[0] if len(alike) == 1 else None
        reference = int(text) if text.isascii() and text.isdigit() and len(text) < 19 else None
    if type(reference) is int and 0 < reference <= MAX_ID:
        return records.filter(pk=reference).first()
    return None


class Input(serializers.Serializer):
    """Refuses keys it does not know: a misspelt one must not pass for one left out."""

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for field in fields.values():
            if isinstance(field, serializers.MultipleChoiceField | serializers.ManyRelatedField):
                field.error_messages = {**field.error_messages, "empty": _("Choose at least one.")}
        return fields

    def to_internal_value(self, data: Any) -> Any:
        known = [name for name, field in self.fields.items() if not field.read_only]
        unknown = [str(key) for key in data if key not in known] if isinstance(data, Mapping) else []
        if unknown:
            raise serializers.ValidationError({storable(key)[:80]: [_unknown(key, known)] for key in unknown[:20]})
        return super().to_internal_value(data)


class _FromModel(serializers.ModelSerializer):
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.FloatField: Number,
        models.DateTimeField: Moment,
    }
    serializer_related_field = Ref

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        field_class, options = super().build_standard_field(field_name, model_field)
        if isinstance(model_field, models.IntegerField) and "max_value" in options:
            # SQLite holds larger integers than PostgreSQL; the API takes the same on both.
            low, high = BaseDatabaseOperations.integer_field_ranges[model_field.get_internal_type()]
            options.update(min_value=max(low, options["min_value"]), max_value=min(high, options["max_value"]))
        return field_class, options

    def build_relational_field(self, field_name: str, relation_info: Any) -> Any:
        field_class, options = super().build_relational_field(field_name, relation_info)
        return field_class, {**options, "model": relation_info.related_model}


class RecordInput(Input, _FromModel):
    """Takes its labels, limits and choices from a model. It never saves: a service does."""

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        field_class, options = super().build_standard_field(field_name, model_field)
        if isinstance(model_field, models.TextField):
            options.setdefault("max_length", MAX_TEXT_LENGTH)
        if model_field.has_default() and not callable(model_field.default):
            options["initial"] = model_field.default
        return field_class, options


class RecordOutput(_FromModel):
    """A record as the API gives it: `id`, the fields listed, and when and how often it changed."""

    def get_field_names(self, declared_fields: Any, info: Any) -> list[str]:
        listed = super().get_field_names(declared_fields, info)
        bookkeeping = ["revision", "created_at", "updated_at"] if issubclass(self.Meta.model, Record) else []
        return list(dict.fromkeys(["id", *listed, *bookkeeping]))

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for field in fields.values():
            field.read_only, field.required = True, False
        return fields


class Rows(serializers.ListSerializer):
    """A table of inputs. On a page rows can be added, removed and moved, and empty ones are dropped."""

    def __init__(self, row: type[Input], *, fill_down: bool = False, **options: Any) -> None:
        self.fill_down = fill_down
        options.setdefault("max_length", MAX_ROWS)
        super().__init__(child=row(), **options)

    def run_child_validation(self, data: Any) -> Any:
        # A PATCH may leave a table out, but a row that it does send has to be whole.
        root: Any = self.root
        partial, root.partial = root.partial, False
        try:
            return super().run_child_validation(data)
        finally:
            root.partial = partial


def long_text(label: StrOrPromise, **options: Any) -> serializers.CharField:
    return serializers.CharField(
        label=label, max_length=MAX_TEXT_LENGTH, style={"base_template": "textarea.html"}, **options
    )


def reason_field(label: StrOrPromise = "", **options: Any) -> serializers.CharField:
    return long_text(label or _("Reason"), **{"help_text": _("Kept in the audit trail."), **options})


def document_field(shape: type, **options: Any) -> serializers.DictField:
    """A JSON object in an answer, which the schema describes by its TypedDict."""
    described = extend_schema_field(resolve_type_hint(shape))(type("Document", (serializers.DictField,), {}))
    return described(**options)


class ReasonInput(Input):
    reason = reason_field()


def _unknown(key: str, known: list[str]) -> str:
    if nearest := get_close_matches(key[:80], known, 1):
        return gettext("This is not a known field. Did you mean “%s”?") % nearest[0]
    return gettext("This is not a known field.")
