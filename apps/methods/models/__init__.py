from apps.methods.models.compound import Compound
from apps.methods.models.version import MethodVersion, method_choices

__all__ = ["Compound", "MethodVersion", "method_choices"]
