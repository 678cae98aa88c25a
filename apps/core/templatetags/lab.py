"""Tags and filters available in every template."""

from collections.abc import Mapping
from typing import Any

from django import template
from django.utils.safestring import SafeString

from apps.core import conventions, sentences
from apps.core.audit import Change
from apps.core.charts import Chart, drawing
from apps.core.models import AuditEvent
from apps.core.refusals import Refusal
from apps.core.web import columns, history, navigation
from apps.core.web.controls import Form
from gcsulfur.rounding import format_to_place

register = template.Library()


@register.filter
def show(value: object, digits: int | None = None) -> SafeString:
    """Any value as this laboratory writes it: a record as a link, a time with its zone, nothing as a dash."""
    return columns.as_html(value, digits)


@register.filter
def figures(value: float | None, digits: int = 3) -> str:
    return "—" if value is None or isinstance(value, str) else conventions.number_text(value, digits)


@register.filter
def to_place(value: float | None, decimals: int) -> str:
    """For a column of differences or times, whose points are to line up."""
    if value is None or isinstance(value, str):
        return "—"
    return conventions.with_decimal_mark(format_to_place(value, decimals))


@register.filter
def localised(sentence: object) -> str:
    return conventions.localised(str(sentence or ""))


@register.filter
def translated(text: object) -> str:
    """For gcsulfur's names and clauses. Its sentences, whose numbers need the laboratory's mark, take `localised`."""
    return sentences.translated(str(text or ""))


register.filter(sentences.compound_name)
register.filter(conventions.with_conventions)


@register.filter
def changes_shown(event: AuditEvent) -> list[Change]:
    return history.changes_shown(event)


@register.filter
def badge(text: object, tone: str) -> SafeString:
    return columns.badge(text, tone)


@register.filter
def at(mapping: Mapping[Any, Any] | None, key: object) -> Any:
    return mapping.get(key) if mapping else None


@register.simple_tag
def current_conventions() -> conventions.Conventions:
    return conventions.current()


@register.simple_tag
def faults(refusal: Refusal, form: Form | None = None) -> list[dict[str, str]]:
    """Each field's fault with where it is, for the summary above a form."""
    places = form.labels() if isinstance(form, Form) else {}
    listed = []
    for name, texts in refusal.fields.items():
        anchor, place = places.get(name, ("", name.replace("_", " ")))
        listed.append({"anchor": anchor, "place": place, "text": " ".join(texts)})
    return listed


@register.simple_tag(takes_context=True)
def menu(context: template.RequestContext) -> list[navigation.Group]:
    return navigation.menu_for(context.request.user, context.request.path)


@register.simple_tag
def button_groups(buttons: list[Any]) -> dict[str, list[Any]]:
    """The next things to do stand alone; so do the others, unless there are enough to need a menu."""
    primary = [button for button in buttons if button.tone == "primary"]
    others = sorted((b for b in buttons if b.tone not in ("primary", "hidden")), key=lambda b: b.tone == "danger")
    shown, folded = (others, []) if len(others) <= 3 else ([], others)
    return {"shown": [*shown, *primary], "folded": folded, "refused": [b for b in primary if b.refusal]}


@register.inclusion_tag("core/chart.html")
def chart(chart: Chart) -> dict[str, Any]:
    return drawing.layout(chart)
