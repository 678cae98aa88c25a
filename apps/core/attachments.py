"""Documents kept with a record. An app opts in with `allow_attachments(Model, roles)` in its `resources.py`."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.core import audit, files
from apps.core.models import Attachment, Record, StoredFile
from apps.core.refusals import Refusal
from apps.core.roles import STAFF, Actor, Roles
from apps.core.transactions import service
from apps.core.web import Action, Input, Panel, Query, RecordOutput, extend
from apps.core.web.errors import not_found
from apps.core.web.fields import MAX_ID
from apps.core.web.registry import resource_for
from apps.core.words import storable

MAX_ATTACHMENT_BYTES = 50 * 2**20


class AttachInput(Input):
    file = serializers.FileField(label=_("File"), max_length=255)
    description = serializers.CharField(label=_("Description"), max_length=200, required=False, allow_blank=True)


class AttachmentChoiceInput(Input):
    attachment = serializers.IntegerField(min_value=1, max_value=MAX_ID)


class AttachmentOutput(RecordOutput):
    sha256 = serializers.CharField(source="file.sha256")
    size = serializers.IntegerField(source="file.size")

    class Meta:
        model = Attachment
        fields = ["name", "description", "sha256", "size"]


class AttachmentsOutput(serializers.Serializer):
    results = AttachmentOutput(many=True)


def attachments_of(record: Record) -> QuerySet[Attachment]:
    return (
        Attachment.objects.filter(owner_kind=record.record_kind(), owner_id=record.pk)
        .select_related("file")
        .order_by("pk")
    )


def attach(actor: Actor, record: Record, written: StoredFile, name: str, description: str = "") -> Attachment:
    """For use inside a service. `written` comes from `files.write`."""
    attachment = Attachment.objects.create(
        owner_kind=record.record_kind(),
        owner_id=record.pk,
        file=files.register(written),
        name=storable(name),
        description=description,
    )
    summary = gettext("Attached %(name)s to %(record)s") % {"name": name, "record": record}
    audit.log(actor, "attachment.added", summary, [record], changes=[audit.Change("SHA-256", "", written.sha256)])
    return attachment


def allow_attachments(model: type[Record], roles: Roles) -> None:
    resource = resource_for(model)
    assert resource is not None
    argument = resource.argument

    @service(roles)
    def add(*, actor: Actor, written: StoredFile, name: str, description: str = "", **owner: Record) -> Attachment:
        return attach(actor, owner[argument], written, name, description)

    def listed(**given: Any) -> dict[str, Any]:
        return {"results": attachments_of(given[argument])}

    def fetch(**given: Any) -> HttpResponse:
        attachment = attachments_of(given[argument]).filter(pk=given["attachment"]).first()
        if attachment is None:
            raise not_found()
        return files.download(attachment.file.read(), attachment.name)

    attach_action = Action(
        "attach", _("Attach a file"), add, AttachInput, prepare=_write, output=AttachmentOutput, creates=True
    )
    extend(
        model,
        actions=[attach_action],
        queries=[
            Query("attachments", _("Attachments"), listed, output=AttachmentsOutput, roles=STAFF, tone="hidden"),
            Query(
                "attachment",
                _("Attachment"),
                fetch,
                AttachmentChoiceInput,
                media_type="*/*",
                roles=STAFF,
                tone="hidden",
            ),
        ],
        panels=[Panel("core/attachments.html", lambda record, _actor: {"attachments": attachments_of(record)}, 80)],
    )


def write_upload(file: Any, field: str = "file") -> StoredFile:
    """Before the lock. What it returns is for `attach`."""
    if file.size > MAX_ATTACHMENT_BYTES:
        message = gettext("%(name)s is larger than %(limit)d MB.")
        raise Refusal.invalid(field, message % {"name": file.name, "limit": MAX_ATTACHMENT_BYTES // 2**20})
    return files.write(file.read())


def _write(*, file: Any, **others: Any) -> dict[str, Any]:
    return {**others, "written": write_upload(file), "name": file.name}
