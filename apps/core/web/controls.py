"""A form as the templates draw it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from apps.core import conventions
from apps.core.web import dates
from apps.core.web.fields import Ref
from apps.core.web.forms import Errors, Typed, typed_from_values, widget_of, writable

MAX_OPTIONS = 300


@dataclass
class Control:
    name: str
    label: str
    widget: str
    value: Any = ""
    help: str = ""
    required: bool = False
    errors: list[str] = field(default_factory=list)
    style: dict[str, Any] = field(default_factory=dict)
    options: list[tuple[str, str]] = field(default_factory=list)
    group: "Form | None" = None
    rows: "list[Form]" = field(default_factory=list)
    blank_row: "Form | None" = None
    fill_down: bool = False

    @property
    def id(self) -> str:
        return "id_" + re.sub(r"\]?\.|\[", "-", self.name)

    @property
    def wide(self) -> bool:
        return self.style.get("wide", self.widget in ("rows", "group", "textarea", "files", "checkboxes"))


class Form:
    """Iterate over it for every control, or take one by name: `form.fields.client`."""

    def __init__(
        self,
        serializer: Any,
        typed: Typed,
        errors: Errors | None = None,
        *,
        prefix: str = "",
        listed: dict[int, list[tuple[str, str]] | None] | None = None,
    ) -> None:
        self._errors = errors or {}
        self._listed = {} if listed is None else listed
        self.errors = self._errors.get(prefix.rstrip("."), []) if prefix else []
        self.fields = {
            name: self._control(prefix + name, source, typed[name]) for name, source in writable(serializer).items()
        }

    def __iter__(self) -> Iterator[Control]:
        return iter(self.fields.values())

    def __len__(self) -> int:
        return len(self.fields)

    def labels(self) -> dict[str, tuple[str, str]]:
        """Each input's name -> its id and where it is, in words."""
        found = {}
        for control in self:
            found[control.name] = (control.id, control.label)
            found.update(control.group.labels() if control.group else {})
            for number, row in enumerate(control.rows, 1):
                place = _("%(table)s, row %(number)d") % {"table": control.label, "number": number}
                found[f"{control.name}[{number - 1}]"] = (control.id, place)
                found.update({name: (id_, f"{place}, {label}") for name, (id_, label) in row.labels().items()})
        return found

    def _control(self, name: str, source: Any, value: Any) -> Control:
        widget = widget_of(source)
        optional = source.allow_null or getattr(source, "allow_blank", False) or widget == "checkbox"
        control = Control(
            name=name,
            label=str(source.label),
            widget=widget,
            value=value,
            help=conventions.with_conventions(re.sub(r"`(.*?)`", r"“\1”", str(source.help_text or ""))),
            required=source.required and not optional,
            errors=self._errors.get(name, []),
            style=source.style,
        )
        if source.style.get("input_type") in ("password", "hidden") or widget == "json":
            control.widget = source.style.get("input_type", "hidden")
        elif widget == "rows":
            blank = typed_from_values(source.child, {})
            control.rows = [self._inner(source.child, row, f"{name}[{i}].") for i, row in enumerate(value or [blank])]
            control.blank_row = self._inner(source.child, blank, f"{name}[__row__].")
            control.fill_down = getattr(source, "fill_down", False)
        elif widget == "group":
            control.group = self._inner(source, value, f"{name}.")
        elif widget == "lines":
            control.widget = "textarea"
        elif widget == "yes-no":
            control.widget, control.options = "select", [("true", _("Yes")), ("false", _("No"))]
        elif widget in ("select", "checkboxes"):
            self._list_options(control, getattr(source, "child_relation", source))
            # Where one record has to be chosen and there is only one. A table's empty row must stay empty.
            is_obvious = control.required and len(control.options) == 1 and not source.style.get("deliberate")
            if isinstance(source, Ref) and is_obvious and "[" not in name:
                control.value = control.options[0][0]
        elif widget in dates.WIDGETS:
            control.value, control.style = dates.from_iso(value), {"placeholder": dates.pattern(widget), **source.style}
            if control.errors and (fault := dates.fault(widget, value)):
                control.errors = [fault]
        return control

    def _inner(self, serializer: Any, typed: Typed, prefix: str) -> "Form":
        return Form(serializer, typed, self._errors, prefix=prefix, listed=self._listed)

    def _list_options(self, control: Control, source: Any) -> None:
        if id(source) not in self._listed:
            self._listed[id(source)] = _options(source, many=control.widget == "checkboxes")
        options = self._listed[id(source)]
        if options is None:
            control.widget = "text"
            return
        chosen = control.value if isinstance(control.value, list) else [control.value]
        known = {value for value, _label in options}
        control.options = [*options, *((value, value) for value in chosen if value and value not in known)]


def _options(source: Any, *, many: bool) -> list[tuple[str, str]] | None:
    """None where there are too many to list, so that the code or number is typed or scanned instead."""
    if not isinstance(source, Ref):
        return [(str(value), str(label)) for value, label in source.choices.items()]
    records = source.allowed(source.offered() if source.offered else source.get_queryset())
    # A label often names the record's owner, as a sampling point's does its client.
    records = records if records.query.select_related else records.select_related()
    if source.model.lookup and not many and records.order_by().values("pk")[MAX_OPTIONS:].exists():
        return None
    listed = (records if records.ordered else records.order_by("-pk"))[: MAX_OPTIONS + 1]
    return [(str(record.reference), str(getattr(record, "option_label", record))) for record in listed]
