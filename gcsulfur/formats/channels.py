"""Which of an injection's channels is the sulfur detector's, and which the hydrocarbon one's."""

import re

from gcsulfur.errors import InputError
from gcsulfur.signals import Acquisition, Channel
from gcsulfur.tables import heading_key
from gcsulfur.words import marked as _

_SULFUR = re.compile(r"(?<![a-z])(?:[sdw]?p?fpd|[sd]?scd|xcd|aed)(?![a-z])|sul(?:f|ph)ur", re.IGNORECASE)
_HYDROCARBON = re.compile(r"(?<![a-z])[sdw]?(?:fid|tcd)(?![a-z])|flame ioni|carbon", re.IGNORECASE)


def sulfur_channel(injection: Acquisition, name: str | None = None) -> Channel:
    """The channel called `name`; without a name, the only channel, or the only one from a sulfur detector."""
    if not injection.channels:
        raise InputError(_("the injection has no chromatogram and no peak table"))
    if name:
        return _named(injection, name)
    if len(injection.channels) == 1:
        return injection.channels[0]
    found = [channel for channel in _from(_SULFUR, injection) if not _HYDROCARBON.search(channel.name)]
    if len(found) != 1:
        raise InputError(
            _(
                "cannot tell which channel is the sulfur detector's; choose one of {channels}",
                channels=_listed(injection),
            )
        )
    return found[0]


def hydrocarbon_channel(injection: Acquisition, name: str | None = None) -> Channel | None:
    """The channel called `name`; without a name, the only FID or TCD beside other channels, if there is one."""
    if name:
        return _named(injection, name)
    found = _from(_HYDROCARBON, injection) if len(injection.channels) > 1 else []
    if len(found) > 1:
        raise InputError(
            _("cannot tell which channel shows the hydrocarbons; choose one of {channels}", channels=_listed(injection))
        )
    return found[0] if found else None


def _from(detector: re.Pattern[str], injection: Acquisition) -> list[Channel]:
    return [channel for channel in injection.channels if detector.search(f"{channel.name} {channel.detector}")]


def _named(injection: Acquisition, name: str) -> Channel:
    """By the whole name, else by either side of its comma ("FID1A, Front Signal") or its detector, else its start."""
    key = heading_key(name)
    channels = injection.channels
    # A prefix must not stop inside a number: Ch1 is not Ch10.
    start = re.compile(re.escape(key) + (r"(?!\d)" if key[-1:].isdigit() else ""))
    found = (
        [c for c in channels if c.name == name]
        or [c for c in channels if key and key in map(heading_key, (c.name, c.detector, *c.name.split(",")))]
        or [c for c in channels if key and any(start.match(heading_key(label)) for label in (c.name, c.detector))]
    )
    if len(found) != 1:
        problem = (
            _("{name!r} fits more than one channel", name=name)
            if found
            else _("there is no channel {name!r}", name=name)
        )
        raise InputError(_("{PROBLEM}; choose one of {channels}", PROBLEM=problem, channels=_listed(injection)))
    return found[0]


def _listed(injection: Acquisition) -> str:
    return ", ".join(repr(channel.name) for channel in injection.channels)
