"""What higher apps add to the review page. A panel's `record` is the run."""

from collections.abc import Mapping
from typing import Any

from django.template.loader import render_to_string

from apps.core.roles import Actor
from apps.core.web import Panel
from apps.runs.models import Run

_panels: list[Panel] = []


def add(panel: Panel) -> None:
    _panels.append(panel)


def rendered(run: Run, actor: Actor) -> list[tuple[int, str]]:
    """Each with its order. One below −20 follows the verdict; the others follow the recoveries."""

    def context(panel: Panel) -> Mapping[str, Any]:
        return {"record": run, "actor": actor, **(panel.context(run, actor) if panel.context else {})}

    shown = (panel for panel in sorted(_panels, key=lambda panel: panel.order) if actor.has_any_role(panel.roles))
    return [(panel.order, render_to_string(panel.template, dict(context(panel)))) for panel in shown]
