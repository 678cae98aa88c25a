from django.utils.translation import gettext_lazy as _

from apps.chromatograms import correcting, inbox, panels, viewing
from apps.chromatograms import serializers as api
from apps.chromatograms.models import Chromatogram, Upload
from apps.core.roles import BENCH
from apps.core.web import Action, Column, Filter, Menu, Panel, Query, ReasonInput, Resource, extend, register
from apps.instruments.models import Instrument

_STATUS = Column("status", tones={"waiting": "note", "used": "good"})
_UPLOAD_STATUS = Column("status", tones={"read": "good", "unclear": "warn"})


def _is_free(upload: Upload) -> bool:
    in_a_run = upload.chromatograms.filter(status=Chromatogram.Status.USED)
    return upload.status != Upload.Status.DISCARDED and not in_a_run.exists()


register(
    Resource(
        path="chromatograms",
        model=Chromatogram,
        output=api.ChromatogramOutput,
        list_output=api.ChromatogramSummaryOutput,
        menu=Menu.WORK,
        menu_order=45,
        menu_roles=BENCH,
        queryset=lambda: Chromatogram.objects.select_related("instrument", "upload__file").defer("channels_json"),
        columns=[
            Column("name", sort=""),
            Column("sample_name", sort=""),
            Column("acquired_at"),
            Column("instrument", sort=""),
            _STATUS,
        ],
        facts=[
            Column("sample_name"),
            Column("acquired_at"),
            Column("instrument"),
            Column("upload"),
            Column("upload.format_name", _("format")),
            Column("channel"),
            Column("hydrocarbon_channel"),
        ],
        filters=[Filter("status"), Filter("instrument"), Filter("acquired_at")],
        status=_STATUS,
        empty=_("Drop an instrument's files on a run, or send them to the instrument's inbox."),
        template="chromatograms/detail.html",
        panels=[Panel("chromatograms/workbench.html", panels.workbench, order=-20)],
        actions=[
            Action(
                "correct",
                _("Save the corrections"),
                correcting.save_correction,
                api.CorrectionInput,
                guard=correcting.require_correctable,  # type: ignore[arg-type]
                prepare=correcting.work_out,
                tone="hidden",
                done=_("The corrections are saved as a new version, and the run is evaluated again."),
            ),
            Action(
                "choose-channels",
                _("Choose the channels"),
                correcting.choose_channels,
                api.ChannelsInput,
                applies=lambda chromatogram: len(chromatogram.channels) > 1,
                initial=lambda it, _actor: {"channel": it.channel, "hydrocarbon_channel": it.hydrocarbon_channel},
            ),
            Action(
                "discard",
                _("Discard"),
                inbox.discard_chromatogram,
                ReasonInput,
                help=_("It leaves the inbox. Its file is kept."),
                applies=lambda chromatogram: chromatogram.status == Chromatogram.Status.WAITING,
                tone="danger",
            ),
        ],
        queries=[
            Query(
                "trace", _("The trace, thinned"), viewing.thinned_trace, api.TraceInput, api.TraceOutput, tone="hidden"
            ),
            Query("peaks", _("The peaks"), viewing.peak_table, api.PeakTableInput, api.PeakTableOutput, tone="hidden"),
        ],
    )
)

register(
    Resource(
        path="uploads",
        model=Upload,
        output=api.UploadOutput,
        queryset=lambda: Upload.objects.select_related("instrument", "file"),
        columns=[
            Column("name", sort=""),
            Column("instrument", sort=""),
            Column("format_name", _("format")),
            Column("created_at", _("uploaded"), sort="id"),
            _UPLOAD_STATUS,
        ],
        facts=[
            Column("instrument"),
            Column("format_name", _("format")),
            Column("created_at", _("uploaded")),
            Column("file"),
        ],
        filters=[Filter("status"), Filter("instrument")],
        status=_UPLOAD_STATUS,
        panels=[Panel("chromatograms/upload.html", order=-10)],
        actions=[
            Action(
                "answer",
                _("Answer"),
                inbox.answer_question,
                api.AnswerInput,
                help=_("You are asked once: the instrument remembers the answer for its other files."),
                applies=lambda upload: upload.status == Upload.Status.UNCLEAR,
                tone="primary",
                template="chromatograms/answer.html",
            ),
            Action(
                "read-again",
                _("Read again"),
                inbox.read_again,
                applies=_is_free,
                guard=inbox.require_unused,
                done=_("Read with the instrument's present settings."),
            ),
            Action(
                "discard",
                _("Discard"),
                inbox.discard_upload,
                ReasonInput,
                help=_("Its chromatograms leave the inbox. The file itself is kept."),
                applies=_is_free,
                guard=inbox.require_unused,
                tone="danger",
            ),
        ],
        queries=[Query("file", _("Download"), viewing.raw_file, media_type="application/octet-stream")],
    )
)

extend(
    Instrument,
    actions=[
        Action(
            "upload",
            _("Upload to the inbox"),
            inbox.upload_files,
            api.FilesInput,
            help=_("A file joins the instrument's open run by itself when it is certain which injection it is."),
            prepare=inbox.read_uploads,
            output=api.ArrivalOutput,
            scope="upload",
            result_template="chromatograms/arrival.html",
        )
    ],
    panels=[Panel("chromatograms/inbox.html", panels.instrument_inbox, order=40)],
)
