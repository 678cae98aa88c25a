from apps.samples.models.choices import CONTAINERS, METHOD_CODES, containers, worded
from apps.samples.models.custody import CustodyEvent
from apps.samples.models.delivery import Delivery
from apps.samples.models.sample import Sample
from apps.samples.models.study import StabilityStudy
from apps.samples.models.vessel import Vessel, VesselCheck

__all__ = [
    "CONTAINERS",
    "METHOD_CODES",
    "CustodyEvent",
    "Delivery",
    "Sample",
    "StabilityStudy",
    "Vessel",
    "VesselCheck",
    "containers",
    "worded",
]
