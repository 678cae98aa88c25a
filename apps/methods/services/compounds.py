import re
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import records
from apps.core.refusals import Refusal, require_reason
from apps.core.roles import SUPERVISORS
from apps.core.sentences import translated
from apps.core.transactions import service
from apps.methods.models import Compound
from gcsulfur import compounds
from gcsulfur.errors import InputError

MAX_ADDED = 1000


@service(SUPERVISORS)
def add_compound(
    *, actor: User, code: str, name: str, formula: str, cas: str = "", synonyms: Sequence[str] = ()
) -> Compound:
    if not re.fullmatch(r"(?!\d+$)[A-Za-z0-9][A-Za-z0-9,._-]*", code):
        raise Refusal.invalid("code", _("Use letters, digits and , . _ - with no spaces, and not digits alone."))
    if Compound.added().count() >= MAX_ADDED:
        raise Refusal("too_many", _("A laboratory can add at most %d compounds.") % MAX_ADDED)
    compound = Compound(code=code, name=name, formula=formula, cas=cas, synonyms=list(synonyms))
    _check(compound)
    return records.add(actor, compound, "compound.added", _("Added %s to the compound list.") % compound.option_label)


@service(SUPERVISORS)
def edit_compound(*, actor: User, compound: Compound, reason: str = "", **values: Any) -> Compound:
    """Evaluations already made keep the definition that they used."""
    if compound.built_in:
        raise Refusal("built_in", _("%s comes with labsys and cannot be changed.") % compound)
    require_reason(reason, _("Say why it changes."))
    _check(Compound(pk=compound.pk, **compound.run_file_entry() | values))
    summary = _("Changed the compound %s.") % compound
    return records.change(actor, compound, "compound.changed", summary, values, reason=reason)


def _check(compound: Compound) -> None:
    try:
        compound.definition  # noqa: B018
    except InputError as error:
        raise Refusal.invalid("formula", f"{translated(str(error))}.") from None
    if compound.cas and not _is_cas_number(compound.cas):
        raise Refusal.invalid("cas", _("This is no CAS number, or its check digit is wrong. One is 7783-06-4."))
    others = compounds.COMPOUNDS.with_added(other.definition for other in Compound.added().exclude(pk=compound.pk))
    names = {"code": [compound.code], "name": [compound.name], "cas": [compound.cas], "synonyms": compound.synonyms}
    for field, given in names.items():
        for name in filter(None, given):
            if other := others.find(name):
                message = _("“%(name)s” already names %(other)s (%(code)s).")
                raise Refusal.invalid(field, message % {"name": name, "other": other.name, "code": other.code})
            try:
                compounds.Catalogue([compounds.Compound(name, name, compound.formula)])
            except InputError as error:
                raise Refusal.invalid(field, f"{translated(str(error))}.") from None


def _is_cas_number(text: str) -> bool:
    if not re.fullmatch(r"[0-9]{2,7}-[0-9]{2}-[0-9]", text):
        return False
    *digits, check = map(int, text.replace("-", ""))
    return sum(place * digit for place, digit in enumerate(reversed(digits), 1)) % 10 == check
