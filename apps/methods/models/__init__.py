from apps.methods.models.compound import Compound
from apps.methods.models.version import METHOD_CHOICES, MethodVersion

__all__ = ["METHOD_CHOICES", "Compound", "MethodVersion"]
