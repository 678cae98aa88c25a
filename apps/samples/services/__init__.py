from apps.samples.services.custody import dispose_of, hand_over, move_samples, return_to_client, store, take
from apps.samples.services.progress import note_analysed, note_reported, reopen
from apps.samples.services.receipt import receive_delivery, receive_sample, reject_sample
from apps.samples.services.registration import cancel_sample, edit_sample, register_delivery, register_sample

__all__ = [
    "cancel_sample",
    "dispose_of",
    "edit_sample",
    "hand_over",
    "move_samples",
    "note_analysed",
    "note_reported",
    "receive_delivery",
    "receive_sample",
    "register_delivery",
    "register_sample",
    "reject_sample",
    "reopen",
    "return_to_client",
    "store",
    "take",
]
