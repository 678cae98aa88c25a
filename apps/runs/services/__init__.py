from apps.runs.services.arrivals import attach_certain
from apps.runs.services.bench import (
    adopt_retention,
    enter_peaks,
    evaluate_again,
    exclude_injection,
    include_injection,
)
from apps.runs.services.files import (
    confirm_match,
    read_files,
    store_files,
    take_from_inbox,
    upload_files,
)
from apps.runs.services.planning import cancel_run, edit_run, start_run
from apps.runs.services.review import approve_run, invalidate_result, order_retest, send_back, submit_run
from apps.runs.services.sequence import edit_sequence, finish_without_missing
from apps.runs.services.worksheet import fill_worksheet

__all__ = [
    "adopt_retention",
    "approve_run",
    "attach_certain",
    "cancel_run",
    "confirm_match",
    "edit_run",
    "edit_sequence",
    "enter_peaks",
    "evaluate_again",
    "exclude_injection",
    "fill_worksheet",
    "finish_without_missing",
    "include_injection",
    "invalidate_result",
    "order_retest",
    "read_files",
    "send_back",
    "start_run",
    "store_files",
    "submit_run",
    "take_from_inbox",
    "upload_files",
]
