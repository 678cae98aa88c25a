from apps.samples.services.custody import dispose_of, hand_over, move_samples, return_to_client, store, take
from apps.samples.services.imports import import_delivery, preview_import
from apps.samples.services.progress import note_analysed, note_reported, reopen
from apps.samples.services.receipt import correct_receipt, receive_delivery, receive_sample, reject_sample
from apps.samples.services.registration import cancel_sample, edit_sample, register_delivery, register_sample
from apps.samples.services.studies import extend_holding_time, record_study, withdraw_study
from apps.samples.services.vessels import add_vessel, edit_vessel, record_check, record_cleaning, retire_vessel

__all__ = [
    "add_vessel",
    "cancel_sample",
    "correct_receipt",
    "dispose_of",
    "edit_sample",
    "edit_vessel",
    "extend_holding_time",
    "hand_over",
    "import_delivery",
    "move_samples",
    "note_analysed",
    "note_reported",
    "preview_import",
    "receive_delivery",
    "receive_sample",
    "record_check",
    "record_cleaning",
    "record_study",
    "register_delivery",
    "register_sample",
    "reject_sample",
    "reopen",
    "retire_vessel",
    "return_to_client",
    "store",
    "take",
    "withdraw_study",
]
