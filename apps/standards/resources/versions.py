from functools import partial

from django.utils.translation import gettext_lazy as _

from apps.core.web import Action, Column, Filter, Resource, register
from apps.standards import services
from apps.standards.models import StandardVersion
from apps.standards.panels.standards import as_it_stands, held
from apps.standards.serializers import inputs, outputs
from apps.standards.services._versions import MIXTURE_FIELDS, SETTING_FIELDS

_correction = partial(
    Action,
    help=_("For a typing error. The new values replace the old for every injection that used them."),
    initial=as_it_stands,
    output=outputs.StandardOutput,
    tone="primary",
    done=_("Corrected. Issued certificates have not changed: see “What rested on it” for any to put right."),
)
_COLUMNS = [
    Column("number", html=str),
    *(Column(name) for name in ("source", "valid_from")),
    Column("standard", _("standard")),
    Column("in_brief", _("values"), html=held),
    Column("is_corrected", _("replaced by a correction")),
]
_DETAILS = [name for name in (*MIXTURE_FIELDS, *SETTING_FIELDS) if name not in ("components", "unit")]

register(
    Resource(
        path="standard-versions",
        model=StandardVersion,
        output=outputs.StandardVersionOutput,
        argument="version",
        queryset=lambda: StandardVersion.objects.select_related(
            "standard", "corrects", "correction", "compared_with"
        ).prefetch_related("tubes"),
        columns=[*_COLUMNS, *(Column(name, export_only=True) for name in _DETAILS)],
        facts=[*_COLUMNS[1:], *(Column(name) for name in (*_DETAILS, "compared_with", "reason"))],
        filters=[Filter("standard"), Filter("source")],
        empty=_("Each certificate, assay and generator setting is kept here."),
        actions=[
            _correction(
                "correct-values",
                _("Correct the values"),
                services.correct_values,
                inputs.ValuesCorrectionInput,
                applies=lambda version: not version.is_corrected and not version.standard.is_generator,
            ),
            _correction(
                "correct-setting",
                _("Correct the setting"),
                services.correct_setting,
                inputs.SettingCorrectionInput,
                applies=lambda version: not version.is_corrected and version.standard.is_generator,
            ),
        ],
    )
)
