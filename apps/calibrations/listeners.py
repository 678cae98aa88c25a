from django.utils.translation import gettext_lazy as _

from apps.calibrations.models import Calibration
from apps.core import conventions
from apps.standards import reliance


def _describe(calibration: Calibration) -> str:
    words = (
        f"{calibration.method}, {calibration.instrument}",
        conventions.moment_text(calibration.calibrated_at),
        calibration.get_status_display().lower(),
    )
    established = calibration.linearity == Calibration.Linearity.ESTABLISHED
    return ", ".join((*words, str(_("a linearity study"))) if established else words)


reliance.register(
    "calibrations",
    _("Calibrations"),
    find=lambda standards: (
        Calibration.objects.filter(standards__in=standards).select_related("instrument").defer("result_text")
    ),
    describe=_describe,
)
