from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.clients.models import SamplingPoint
from apps.core.roles import STAFF
from apps.core.web import Panel, Query, extend
from apps.quality.drawings import trend_chart
from apps.quality.queries.trends import name_of, trend_of
from apps.quality.serializers import review as api


def _trend(*, actor: Any, point: SamplingPoint, **which: Any) -> dict[str, Any]:
    trend = trend_of(point, **which)
    choices = [(code, name_of(code)) for code in trend.compounds]
    return {**vars(trend), "charts": [trend_chart(series) for series in trend.series], "choices": choices}


extend(
    SamplingPoint,
    panels=[Panel("quality/trend.html", lambda point, actor: {"trend": _trend(actor=actor, point=point)}, order=5)],
    queries=[
        Query(
            "trend",
            _("Trend"),
            _trend,
            api.TrendInput,
            api.TrendOutput,
            template="quality/trend_page.html",
            roles=STAFF,
            tone="hidden",
        )
    ],
)
