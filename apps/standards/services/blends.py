"""Blends made in the laboratory. None is used before it is assayed (D5303 3.4)."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import records
from apps.core.audit import Change
from apps.core.refusals import Refusal
from apps.core.roles import KEEPERS
from apps.core.transactions import service
from apps.standards.models import BlendPart, Standard, StandardVersion
from apps.standards.queries import descendants, require_usable
from apps.standards.services import _versions
from apps.standards.services._common import by_now, new_code, require_kind, require_open


@service(KEEPERS)
def create_blend(
    *,
    actor: User,
    recipe: str,
    parents: Sequence[Mapping[str, Any]] = (),
    prepared_at: datetime | None = None,
    code: str = "",
    **details: Any,
) -> Standard:
    """`parents` are rows of `standard` and `volume_ml`. The `components` are what the recipe should give."""
    prepared_at = by_now(prepared_at)
    version = _versions.mixture(StandardVersion.Source.RECIPE, **_versions.split(details, _versions.MIXTURE_FIELDS))
    if version.expires_at and version.expires_at < prepared_at:
        raise Refusal.invalid("expires_on", _("This is before the blend was prepared."))
    used = [Standard.objects.get(pk=row["standard"].pk) for row in parents]
    for index, parent in enumerate(used):
        if parent in used[:index]:
            raise Refusal.invalid(f"parents[{index}].standard", _("%s is listed twice.") % parent)
        _require_fit(parent, prepared_at, f"parents[{index}].standard")
    blend = Standard(
        code=new_code(Standard, code, "BLEND"),
        kind=Standard.Kind.BLEND,
        status=Standard.Status.AWAITING_ASSAY,
        recipe=recipe,
        prepared_at=prepared_at,
        **details,
    )
    taken = [Change(_("Taken from %s (mL)") % r["standard"], "", records.in_words(r.get("volume_ml"))) for r in parents]
    records.add(actor, blend, "standard.created", _("Made the blend %s") % blend, about=used, changes=taken)
    for parent, row in zip(used, parents, strict=True):
        BlendPart(blend=blend, parent=parent, volume_ml=row.get("volume_ml")).save()
    summary = _("Entered what the recipe of %s should give") % blend
    return _versions.put_in_force(actor, blend, version, "standard.blended", summary)


@service(KEEPERS)
def assay_blend(
    *,
    actor: User,
    standard: Standard,
    components: Any,
    assayed_at: datetime | None = None,
    compared_with: Standard | None = None,
    **values: Any,
) -> Standard:
    """Without a reference from the store, as for a titration, `traceable_to` says what the assay rests on."""
    require_kind(standard, Standard.Kind.BLEND)
    require_open(standard)
    at = _versions.after(standard.current, assayed_at, "assayed_at")
    if standard.prepared_at and at < standard.prepared_at.replace(second=0, microsecond=0):
        raise Refusal.invalid("assayed_at", _("This is before the blend was prepared."))
    if compared_with in (standard, *descendants(standard)):
        raise Refusal.invalid("compared_with", _("A blend cannot be assayed against itself, or what rests on it."))
    if compared_with:
        _require_fit(compared_with, at, "compared_with")
    elif not values.get("traceable_to"):
        raise Refusal.invalid("compared_with", _("Choose the reference, or say what the assay is traceable to."))
    kept = _versions.carried(standard.current, ("unit", "balance_gas", "balance_g_mol", "expires_on"))
    version = _versions.mixture(
        StandardVersion.Source.ASSAY,
        components=components,
        compared_with=compared_with,
        valid_from=at,
        certified_on=timezone.localdate(at),
        **kept | values,
    )
    return _versions.put_in_force(actor, standard, version, "standard.assayed", _("Assayed %s") % standard)


def _require_fit(standard: Standard, at: datetime, field: str) -> None:
    try:
        require_usable(standard)
    except Refusal as refusal:
        raise Refusal.invalid(field, refusal.message) from None
    entry = standard.run_file_entry(at)
    if "expires_at" in entry and datetime.fromisoformat(entry["expires_at"]) < at:
        raise Refusal.invalid(field, _("%s had expired by then.") % standard)
    if standard.is_blend and "assayed_at" not in entry:
        raise Refusal.invalid(field, _("%s had not been assayed by then.") % standard)
