"""One page and one API route for each of gcsulfur's calculators, made from its description."""

from functools import partial
from typing import Any

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.core.refusals import Refusal
from apps.core.roles import BENCH
from apps.core.sentences import translated, translated_lazy
from apps.core.web import Input, Menu, Number, Query, Section
from apps.methods.queries import catalogue
from apps.methods.serializers.fields import CompoundNames
from gcsulfur import calculators
from gcsulfur.errors import InputError

_SECTIONS = {"from_unit": _("From"), "to_unit": _("To"), "reference_kpa": _("Conditions")}
"""Headings above the inputs with these keys, so that what is converted from and to cannot be mixed up."""


class CalculatorFigureOutput(serializers.Serializer):
    key = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    value = Number()
    unit = serializers.CharField()


class CalculationOutput(serializers.Serializer):
    figures = CalculatorFigureOutput(many=True, help_text="The answer comes first.")
    working = serializers.ListField(child=serializers.CharField())
    notes = serializers.ListField(child=serializers.CharField())


class CalculatorOutput(serializers.Serializer):
    key = serializers.CharField()
    title = serializers.CharField()
    summary = serializers.CharField()
    source = serializers.CharField()  # type: ignore[assignment]


class CalculatorListOutput(serializers.Serializer):
    results = CalculatorOutput(many=True)


class _Choice(serializers.ChoiceField):
    """Takes what the calculator takes: any letter case."""

    def __init__(self, described: calculators.Input, **options: Any) -> None:
        self.described = described
        super().__init__([(value, translated_lazy(label)) for value, label in described.choices], **options)

    def to_internal_value(self, data: Any) -> Any:
        try:
            return self.described.parse(data)
        except InputError as error:
            raise serializers.ValidationError(translated(str(error))) from None


def section() -> Section:
    listing = Query(
        "",
        _("Calculators"),
        lambda actor: {"results": list(calculators.CALCULATORS.values())},
        output=CalculatorListOutput,
        template="methods/calculators.html",
        on_list=True,
    )
    each = [_query(calculator) for calculator in calculators.CALCULATORS.values()]
    return Section(
        path="calculators",
        title=_("Calculators"),
        menu=Menu.WORK,
        menu_order=90,
        menu_roles=BENCH,
        queries=[listing, *each],
    )


def _query(calculator: calculators.Calculator) -> Query:
    fields = {described.key: _field(described) for described in calculator.inputs}
    name = "".join(word.capitalize() for word in calculator.key.split("-"))
    return Query(
        calculator.key,
        translated_lazy(calculator.title),
        partial(_calculate, calculator),
        type(f"{name}CalculatorInput", (Input,), {**fields, "calculator": calculator}),
        CalculationOutput,
        template="methods/calculator.html",
        on_list=True,
        tone="hidden",
    )


def _field(described: calculators.Input) -> Any:
    label, unit = translated_lazy(described.label), translated_lazy(described.unit)
    heading = format_lazy("{} ({})", label, unit) if described.unit else label
    options: dict[str, Any] = {"label": heading, "required": described.required, "initial": described.default}
    if described.key in _SECTIONS:
        options["style"] = {"section": _SECTIONS[described.key]}
    if described.is_compound:
        style = {"suggestions": CompoundNames()}
        return serializers.CharField(max_length=200, allow_blank=not described.required, style=style, **options)
    return _Choice(described, **options) if described.choices else Number(**options)


def _calculate(calculator: calculators.Calculator, /, *, actor: object, **values: Any) -> calculators.Calculation:
    faults, known = {}, catalogue()
    for described in calculator.inputs:
        try:
            if values.get(described.key, "") != "":
                described.parse(values[described.key], known)
        except InputError as error:
            faults[described.key] = [translated(str(error))]
    if faults:
        raise Refusal.invalid_fields(faults)
    try:
        return calculator.run(values, known)
    except InputError as error:
        raise Refusal("invalid", translated(str(error)), status=400) from None
