"""What higher apps add to the review page. A panel's `record` is the run."""

from apps.core.web import Panel

PANELS: list[Panel] = []


def add(panel: Panel) -> None:
    PANELS.append(panel)
