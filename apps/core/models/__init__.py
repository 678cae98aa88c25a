from apps.core.models.audit import AuditEvent, AuditSubject, Origin
from apps.core.models.bookkeeping import CompletedRequest, Counter
from apps.core.models.compressed import CompressedText
from apps.core.models.files import Attachment, StoredFile
from apps.core.models.job import Job
from apps.core.models.record import Record, SearchTerm

__all__ = [
    "Attachment",
    "AuditEvent",
    "AuditSubject",
    "CompletedRequest",
    "CompressedText",
    "Counter",
    "Job",
    "Origin",
    "Record",
    "SearchTerm",
    "StoredFile",
]
