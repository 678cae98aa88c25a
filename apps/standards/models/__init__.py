from apps.standards.models.standard import BlendPart, PressureReading, Standard
from apps.standards.models.tube import Inspection, PermeationTube, Weighing
from apps.standards.models.version import StandardVersion

__all__ = ["BlendPart", "Inspection", "PermeationTube", "PressureReading", "Standard", "StandardVersion", "Weighing"]
