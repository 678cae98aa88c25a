"""Which compounds are thiols or disulfides. A formula cannot tell (C2H6S is a thiol and a sulfide), but a name can."""

import re

from gcsulfur.compounds import Compound

_THIOL = re.compile(r"mercapt|thiol\b|thiophenol", re.IGNORECASE)
_DISULFIDE = re.compile(r"disul(f|ph)(ide|an)", re.IGNORECASE)


def is_thiol(compound: Compound) -> bool:
    return any(_THIOL.search(name) for name in (compound.name, *compound.synonyms))


def is_disulfide(compound: Compound) -> bool:
    """Carbon disulfide counts, as in D5504 6.2.4."""
    return any(_DISULFIDE.search(name) for name in (compound.name, *compound.synonyms))
