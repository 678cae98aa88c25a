"""Which compounds are thiols. A formula cannot tell (C2H6S is a thiol and a sulfide), but a chemical name can."""

import re

from gcsulfur.compounds import Compound

_THIOL = re.compile(r"mercapt|thiol\b|thiophenol", re.IGNORECASE)


def is_thiol(compound: Compound) -> bool:
    return any(_THIOL.search(name) for name in (compound.name, *compound.synonyms))
