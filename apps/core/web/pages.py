"""The browser's side of every section: lists, records and queries."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse, QueryDict
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils.datastructures import MultiValueDict
from rest_framework.utils.encoders import JSONEncoder

from apps.core import audit
from apps.core.refusals import Refusal
from apps.core.web import dates, forms, listing, paging
from apps.core.web.buttons import buttons_for
from apps.core.web.controls import Form
from apps.core.web.declarations import Query, Resource, Section
from apps.core.web.errors import REFUSABLE, as_refusal
from apps.core.web.filter_bar import filter_bar
from apps.core.web.perform import Target

_HISTORY_SHOWN = 8


def page_context(target: Target, **more: Any) -> dict[str, Any]:
    return {"section": target.section, "record": target.record, "actor": target.actor, **more}


def list_page(resource: Resource, request: HttpRequest) -> HttpResponse:
    target = Target.locate(resource, None, request.user, None)
    if resource.single and (only := resource.visible_to(target.actor).first()):
        return redirect(only)
    filters = listing.list_input(resource)
    blank = filters(context=target.context())
    typed = forms.typed_from_post(blank, request.GET, MultiValueDict())
    given = filters(data={name: text for name, text in typed.items() if text}, context=target.context())
    wanted = given.validated_data if given.is_valid() else {}
    records = listing.select(resource, target.actor, wanted)
    page = paging.page_of(
        records.none() if given.errors else records,
        *listing.sort_order(resource, wanted),
        request.GET.get("cursor"),
        wanted.get("page_size", listing.PAGE_SIZE),
    )
    ordering = listing.ordering_of(resource, wanted)
    columns = [column for column in resource.columns if not column.export_only]
    classes = ["", *(column.css_classes(resource.model) for column in columns[1:])]
    sortable = listing.sort_keys(resource)
    headings = [
        {
            "text": column.heading(resource.model),
            "classes": its_classes,
            "sort": column.name in sortable and (f"-{column.name}" if ordering == column.name else column.name),
            "sorted": {column.name: "ascending", f"-{column.name}": "descending"}.get(ordering),
        }
        for column, its_classes in zip(columns, classes, strict=True)
    ]
    rows = [
        {"record": record, "cells": list(zip((column.cell(record) for column in columns), classes, strict=True))}
        for record in page.records
    ]
    form = Form(blank, typed, {name: list(errors) for name, errors in given.errors.items()})
    context = page_context(
        target,
        page=page,
        headings=headings,
        rows=rows,
        form=form,
        bar=filter_bar(resource, form, wanted),
        filtered=any(text for name, text in typed.items() if name not in ("ordering", "page_size")),
        buttons=buttons_for(target),
    )
    return render(request, resource.list_template, context, status=400 if given.errors else 200)


def record_page(resource: Resource, request: HttpRequest, reference: str) -> HttpResponse:
    target = Target.locate(resource, None, request.user, reference)
    record, actor = target.record, target.actor
    buttons = buttons_for(target)
    context = page_context(target, buttons=buttons, button={button.name: button for button in buttons})
    panels = _panels(target, context, request)
    facts = [(fact.heading(resource.model), fact.cell(record)) for fact in resource.facts or resource.columns]
    events = [] if actor.is_client else list(audit.history(record)[: _HISTORY_SHOWN + 1])
    context.update(
        subtitle=resource.subtitle(record) if resource.subtitle else "",
        status=resource.status.cell(record) if resource.status else "",
        facts=[(label, shown) for label, shown in facts if shown != "—"],
        panels_above=[html for order, html in panels if order < 0],
        panels_below=[html for order, html in panels if order >= 0],
        events=events[:_HISTORY_SHOWN],
        more_events=len(events) > _HISTORY_SHOWN,
    )
    return render(request, resource.template, context)


def query_page(section: Section, query: Query, request: HttpRequest, reference: str | None = None) -> HttpResponseBase:
    target = Target.locate(section, query, request.user, reference)
    if not query.template:
        result = query.handler(
            **target.read_input(query, _filled(request.GET, query.input(context=target.context()))),
            **target.arguments(),
        )
        if isinstance(result, HttpResponseBase):
            return result
        data = query.output(result, context=target.context()).data if query.output else result
        return JsonResponse(data, encoder=JSONEncoder, safe=False)
    blank = query.input(context=target.context(query=request.GET))
    posted = forms.typed_from_post(blank, request.GET, MultiValueDict())
    typed = {**forms.typed_from_values(blank, {}), **{name: text for name, text in posted.items() if text}}
    errors: forms.Errors = {}
    result, refusal = None, None
    data = forms.json_from_typed(blank, typed, {}, errors)
    try:
        if errors:
            raise Refusal.invalid_fields(errors)
        result = query.handler(**target.read_input(query, data, query=request.GET), **target.arguments())
    except REFUSABLE as error:
        refusal = as_refusal(error)
        # A form that has only just been opened is empty, not wrong.
        if refusal and refusal.fields and not any(posted[name] for name in posted if name in refusal.fields):
            refusal = refusal if "_asked" in request.GET else None
    if isinstance(result, HttpResponseBase):
        return result
    if query.then and result is not None and (elsewhere := query.then(result)):
        return redirect(elsewhere)
    form = Form(blank, typed, refusal.fields if refusal else {})
    context = page_context(target, query=query, result=result, form=form, refusal=refusal, buttons=buttons_for(target))
    if not query.name:
        context["panels"] = [html for _order, html in _panels(target, context, request)]
    return render(request, query.template, context, status=refusal.status if refusal else 200)


def _panels(target: Target, context: dict[str, Any], request: HttpRequest) -> list[tuple[int, str]]:
    return [
        (panel.order, render_to_string(panel.template, {**context, **_more(panel.context, target)}, request))
        for panel in sorted(target.section.panels, key=lambda panel: panel.order)
        if target.actor.has_any_role(panel.roles)
    ]


def _more(context: Any, target: Target) -> dict[str, Any]:
    return dict(context(target.record, target.actor)) if context else {}


def _filled(parameters: QueryDict, serializer: Any) -> QueryDict:
    """A browser sends a form's empty fields too, and its dates as the laboratory writes them."""
    filled = parameters.copy()
    for name in parameters:
        if not any(parameters.getlist(name)):
            del filled[name]
        elif name in serializer.fields and forms.widget_of(serializer.fields[name]) in dates.WIDGETS:
            filled[name] = dates.to_iso(str(parameters[name]))
    return filled
