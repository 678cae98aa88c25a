"""The latest samples, on the page of their client and of their sampling point."""

from typing import Any

from apps.clients.models import Client, SamplingPoint
from apps.core.roles import EVERYONE
from apps.core.web import Panel, extend
from apps.samples.resources.columns import sample_rows

_SHOWN = 5


def _latest(filter_name: str) -> Panel:
    def context(record: Any, _actor: Any) -> dict[str, Any]:
        samples = record.samples.select_related("sampling_point").order_by("-pk")[:_SHOWN]
        return {"rows": sample_rows(samples), "filter_name": filter_name}

    return Panel("samples/latest.html", context, 5, EVERYONE)


extend(Client, panels=[_latest("client")])
extend(SamplingPoint, panels=[_latest("sampling_point")])
