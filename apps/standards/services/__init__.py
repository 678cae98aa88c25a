from apps.standards.services.blends import assay_blend, create_blend
from apps.standards.services.cylinders import (
    certify_cylinder,
    correct_values,
    create_cylinder,
    log_pressure,
    recertify_cylinder,
    void_pressure,
)
from apps.standards.services.generators import change_setting, correct_setting, create_generator
from apps.standards.services.standing import (
    edit_standard,
    reinstate_standard,
    retire_standard,
    revoke_certification,
    withdraw_standard,
)
from apps.standards.services.tubes import (
    create_tube,
    discard_tube,
    edit_tube,
    inspect_tube,
    record_equilibrium,
    void_weighing,
    weigh_tube,
)

__all__ = [
    "assay_blend",
    "certify_cylinder",
    "change_setting",
    "correct_setting",
    "correct_values",
    "create_blend",
    "create_cylinder",
    "create_generator",
    "create_tube",
    "discard_tube",
    "edit_standard",
    "edit_tube",
    "inspect_tube",
    "log_pressure",
    "recertify_cylinder",
    "record_equilibrium",
    "reinstate_standard",
    "retire_standard",
    "revoke_certification",
    "void_pressure",
    "void_weighing",
    "weigh_tube",
    "withdraw_standard",
]
