from apps.quality.services.charts import close_signal, fix_chart_limits, fix_instrument_limits
from apps.quality.services.specifications import (
    create_from_example,
    create_specification,
    judge_again,
    retire_specification,
    revise_specification,
)
from apps.quality.services.studies import abandon_study, adopt_study, edit_study, leave_out_run, start_study

__all__ = [
    "abandon_study",
    "adopt_study",
    "close_signal",
    "create_from_example",
    "create_specification",
    "edit_study",
    "fix_chart_limits",
    "fix_instrument_limits",
    "judge_again",
    "leave_out_run",
    "retire_specification",
    "revise_specification",
    "start_study",
]
