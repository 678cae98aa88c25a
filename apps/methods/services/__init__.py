from apps.methods.services.compounds import add_compound, edit_compound
from apps.methods.services.versions import (
    adopt_detection_limits,
    adopt_retention_times,
    create_method_version,
    retire_method_version,
    revise_method_version,
)

__all__ = [
    "add_compound",
    "adopt_detection_limits",
    "adopt_retention_times",
    "create_method_version",
    "edit_compound",
    "retire_method_version",
    "revise_method_version",
]
