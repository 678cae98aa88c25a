from apps.quality.queries.charts import open_signals
from apps.quality.queries.conformity import conformity_of, conformity_of_each
from apps.quality.queries.review import diagnoses_of, signals_for
from apps.quality.queries.studies import detection_limits_due, findings_of
from apps.quality.queries.trends import trend_of, unusual_in

__all__ = [
    "conformity_of",
    "conformity_of_each",
    "detection_limits_due",
    "diagnoses_of",
    "findings_of",
    "open_signals",
    "signals_for",
    "trend_of",
    "unusual_in",
]
