from apps.quality.models.charts import ChartPoint, ControlChart, Quantity, Signal
from apps.quality.models.specifications import OUTCOME_TONES, Assessment, Specification, SpecificationVersion
from apps.quality.models.studies import DetectionLimitStudy, Reading

__all__ = [
    "OUTCOME_TONES",
    "Assessment",
    "ChartPoint",
    "ControlChart",
    "DetectionLimitStudy",
    "Quantity",
    "Reading",
    "Signal",
    "Specification",
    "SpecificationVersion",
]
