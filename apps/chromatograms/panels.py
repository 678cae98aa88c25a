"""What a chromatogram's page and an instrument's inbox show."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.chromatograms import inbox, integrating, viewing
from apps.chromatograms.models import Chromatogram, Upload
from apps.chromatograms.usage import usage_of
from apps.instruments.models import Instrument
from apps.methods.queries import catalogue

_INBOX_SHOWN = 10


def workbench(chromatogram: Chromatogram, actor: User) -> dict[str, Any]:
    usage = usage_of(chromatogram)
    overlays = [
        {"label": label, "url": reverse("chromatograms:trace", args=[other.pk])}
        for label, other in (usage.overlays if usage else ())
        if other.has_trace
    ]
    if chromatogram.hydrocarbon_channel:
        url = reverse("chromatograms:trace", args=[chromatogram.pk])
        overlays.append({"label": _("Hydrocarbons"), "url": url, "channel": chromatogram.hydrocarbon_channel})
    current = integrating.current_integrations([chromatogram], usage.method_version) if usage else {}
    integration = current.get(chromatogram.pk)
    return {
        "usage": usage,
        "overlays": overlays,
        "uses_vendor_areas": usage is not None and usage.method_version.parsed_settings.areas == "vendor",
        "correction": viewing.before_and_after(integration) if integration and integration.is_manual else None,
        "compounds": [*(compound.code for compound in catalogue()), "unknown"],
        "setup": {
            "windows": list(usage.windows) if usage else [],
            "flags": {
                "saturated": _("flat top"),
                "m_shaped": _("M-shaped"),
                "fused": _("drop line"),
                "rider": _("rider"),
                "truncated": _("cut off"),
                "manual": _("corrected"),
            },
        },
    }


def instrument_inbox(instrument: Instrument, actor: User) -> dict[str, Any]:
    return {
        "waiting": inbox.waiting(instrument).defer("channels_json").order_by("-pk")[:_INBOX_SHOWN],
        "unclear": Upload.objects.filter(instrument=instrument, status=Upload.Status.UNCLEAR)[:_INBOX_SHOWN],
    }
