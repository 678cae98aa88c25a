"""The filters above a list: which stand in view, and what narrows the list without a field of its own."""

from dataclasses import dataclass
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.core.web.controls import Control, Form
from apps.core.web.declarations import Resource

_IN_ONE_ROW = 4


@dataclass(frozen=True)
class FilterBar:
    controls: list[tuple[Control, bool]]
    """Each with whether it is folded away."""
    unseen: list[tuple[str, object]]
    """A link can set a hidden filter. The list must not then pass for the whole."""


def filter_bar(resource: Resource, form: Form, wanted: dict[str, Any]) -> FilterBar:
    names = [control.name for control in form if control.widget != "hidden"]
    # The button that unfolds the rest takes one place, and a range of dates is not split.
    kept = len(names) if len(names) <= _IN_ONE_ROW else _IN_ONE_ROW - 1
    folded = names[kept - 1 :] if names[kept - 1].endswith("_from") else names[kept:]
    unseen = [(_("Changed since"), wanted["updated_since"])] if "updated_since" in wanted else []
    for declared in resource.filters:
        if declared.name not in names and (value := wanted.get(declared.name)):
            label = declared.label or form.fields[declared.name].label
            unseen.append((str(capfirst(label)), declared.shown(value) if declared.shown else value))
    return FilterBar([(control, control.name in folded and not control.value) for control in form], unseen)
