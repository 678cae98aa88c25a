"""What an evaluation computed, for its own page."""

from typing import Any

from apps.core.roles import Actor
from apps.runs.models import Evaluation
from apps.runs.panels.figures import figures_by_sample


def computed(evaluation: Evaluation, actor: Actor) -> dict[str, Any]:
    return {"samples": figures_by_sample(evaluation)}
