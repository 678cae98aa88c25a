"""What the run that uses a chromatogram knows about it. The runs app supplies this, from above."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from apps.chromatograms.models import Chromatogram
from apps.core.models import Record
from apps.core.refusals import Refusal
from apps.methods.models import MethodVersion


@dataclass(frozen=True)
class Usage:
    run: Record
    method_version: MethodVersion
    title: str
    """Such as "Injection 5: sample S26-00012"."""
    names: Sequence[tuple[float, str]] = ()
    """Each identified peak's retention time and compound."""
    windows: Sequence[tuple[str, float, float]] = ()
    """Compound, start and end (min) of each retention window."""
    previous: Chromatogram | None = None
    next: Chromatogram | None = None
    overlays: Sequence[tuple[str, Chromatogram]] = ()
    """Such as ("Duplicate", …), ("Standard", …), ("Blank", …)."""
    locked: Refusal | None = None
    """Why its peaks cannot be corrected now."""
    busy: bool = False
    """The run is being evaluated, so the names are about to change."""


Provider = Callable[[Chromatogram, bool], Usage | None]

_providers: list[Provider] = []


def provides_usage(provider: Provider) -> Provider:
    _providers.append(provider)
    return provider


def usage_of(chromatogram: Chromatogram, *, brief: bool = False) -> Usage | None:
    """`brief` spares the work of the names, windows, neighbours and overlays."""
    return next(filter(None, (provider(chromatogram, brief) for provider in _providers)), None)
