from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.core.refusals import Refusal
from apps.instruments.models import Instrument
from apps.methods.models import Compound, MethodVersion
from gcsulfur.compounds import COMPOUNDS, Catalogue
from gcsulfur.errors import InputError


def catalogue() -> Catalogue:
    """The compounds that come with labsys and those that this laboratory has added."""
    added = [compound.definition for compound in Compound.added()]
    return COMPOUNDS.with_added(added) if added else COMPOUNDS


def peak_name(typed: str) -> str:
    """What a peak is called in a run file: a compound's code, or one of the two names that are no sulfur compound."""
    if typed.casefold() in ("unknown", "methane"):
        return typed.casefold()
    if compound := catalogue().find(typed):
        return compound.code
    raise InputError(_("“%s” is not in the compound list.") % typed)


def current_versions() -> QuerySet[MethodVersion]:
    current = MethodVersion.objects.filter(status=MethodVersion.Status.CURRENT)
    return current.select_related("instrument").order_by("instrument__code", "method")


def current_version(instrument: Instrument, method: str) -> MethodVersion | None:
    return current_versions().filter(instrument=instrument, method=method).first()


def require_current(method_version: MethodVersion) -> None:
    if method_version.is_current:
        return
    if current := current_version(method_version.instrument, method_version.method):
        message = _("%s has been superseded.") % method_version
        raise Refusal("superseded", message, _("Use version %d.") % current.version)
    message = _("%s is no longer in use.") % method_version
    raise Refusal("retired", message, _("A supervisor can set the method up on this instrument again."))
