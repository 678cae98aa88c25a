"""Where a first version starts: a standard's preset, with what the instrument's record already says."""

from typing import Any

from django.utils.translation import gettext as _

from apps.core.refusals import Refusal
from apps.instruments.models import Instrument
from gcsulfur.methods import Method, Preset

_FROM_INSTRUMENT = ("loop_ml", "carrier_gas", "carrier_flow_ml_min")


def chosen(method: Method, key: str, instrument: Instrument) -> Preset:
    """The preset named or, with none, the first that suits the instrument's detector."""
    if not key:
        suited = (p for p in method.presets if _settings_of(method, p).get("detector") == instrument.detector)
        return next(suited, method.presets[0])
    for preset in method.presets:
        if preset.key == key:
            return preset
    words = {"method": method.code, "known": ", ".join(preset.key for preset in method.presets)}
    raise Refusal.invalid("preset", _("%(method)s has these presets: %(known)s.") % words)


def starting_settings(method: Method, preset: Preset, instrument: Instrument) -> dict[str, Any]:
    offered = {setting.key for setting in method.settings}
    recorded = {key: getattr(instrument, key) for key in _FROM_INSTRUMENT if key in offered}
    return _settings_of(method, preset) | {key: value for key, value in recorded.items() if value}


def _settings_of(method: Method, preset: Preset) -> dict[str, Any]:
    return {**method.default_settings(), **preset.settings}
