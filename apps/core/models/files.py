import hashlib

from django.core.files.storage import default_storage
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.models.record import Record
from apps.core.refusals import Refusal


class StoredFile(models.Model):
    """Bytes kept once, under their SHA-256."""

    sha256 = models.CharField(max_length=64, unique=True)
    size = models.PositiveBigIntegerField()

    append_only = True

    def __str__(self) -> str:
        return self.sha256

    @property
    def path(self) -> str:
        return f"{self.sha256[:2]}/{self.sha256}"

    def read(self) -> bytes:
        """The content, or a refusal if it is no longer what was stored."""
        try:
            with default_storage.open(self.path) as stream:
                content: bytes | None = stream.read()
        except FileNotFoundError:
            content = None
        if content is None or hashlib.sha256(content).hexdigest() != self.sha256:
            message = _("The stored file %s is missing or has been altered.") % self.sha256
            raise Refusal("file_damaged", message, str(_("Ask the administrator to restore it from a backup.")))
        return content


class Attachment(Record):
    """A document kept with a record."""

    owner_kind = models.CharField(max_length=80)
    owner_id = models.BigIntegerField()
    file = models.ForeignKey(StoredFile, models.PROTECT, "+")
    name = models.CharField(_("file"), max_length=255)
    description = models.CharField(_("description"), max_length=200, blank=True)

    append_only = True

    class Meta:
        indexes = [models.Index(fields=["owner_kind", "owner_id"])]

    def __str__(self) -> str:
        return self.name
