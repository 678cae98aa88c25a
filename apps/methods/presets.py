"""Where a first version starts: a standard's preset, with what the instrument's record already says."""

from typing import Any

from django.utils.translation import gettext as _

from apps.core.refusals import Refusal
from apps.core.sentences import translated
from apps.instruments.models import Instrument
from apps.methods.models import MethodVersion
from apps.methods.wording import value_text
from gcsulfur.methods import Method, Preset

_FROM_INSTRUMENT = ("loop_ml", "carrier_gas", "carrier_flow_ml_min")


def chosen(method: Method, key: str, instrument: Instrument) -> Preset:
    """The preset named or, with none, the first that suits the instrument's detector."""
    if not key:
        return max(method.presets, key=lambda preset: _suitability(method, preset, instrument))
    for preset in method.presets:
        if preset.key == key:
            return preset
    words = {"method": method.code, "known": ", ".join(preset.key for preset in method.presets)}
    raise Refusal.invalid("preset", _("%(method)s has these presets: %(known)s.") % words)


def starting_settings(method: Method, preset: Preset, instrument: Instrument) -> dict[str, Any]:
    offered = {setting.key for setting in method.settings}
    recorded = {key: getattr(instrument, key) for key in _FROM_INSTRUMENT if key in offered}
    return _settings_of(method, preset) | {key: value for key, value in recorded.items() if value}


def disagreements(version: MethodVersion) -> list[str]:
    """Where the instrument's record says otherwise than a version in use, as after a loop was changed."""
    if not version.is_current:
        return []
    found, used = [], version.settings
    for setting in version.definition.settings:
        recorded = getattr(version.instrument, setting.key) if setting.key in (*_FROM_INSTRUMENT, "detector") else None
        comparable = recorded and (not setting.choices or recorded in dict(setting.choices))
        if comparable and recorded != used.get(setting.key):
            here, there = (value_text(setting, value) or _("none") for value in (used.get(setting.key), recorded))
            message = _("%(setting)s: %(here)s in this version, but %(there)s on the instrument's record.")
            found.append(message % {"setting": translated(setting.label), "here": here, "there": there})
    return found


def _suitability(method: Method, preset: Preset, instrument: Instrument) -> tuple[bool, bool]:
    """The same detector is best; failing that, a chromatograph's preset for a chromatograph."""
    detector, analyser = _settings_of(method, preset).get("detector"), Instrument.Detector.LEAD_ACETATE
    return detector == instrument.detector, (detector == analyser) == (instrument.detector == analyser)


def _settings_of(method: Method, preset: Preset) -> dict[str, Any]:
    return {**method.default_settings(), **preset.settings}
