"""Sulfur compounds: who they are, what they weigh, and the names they go by."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property

from gcsulfur.errors import InputError
from gcsulfur.words import marked as _

SULFUR_G_MOL = 32.06
_ATOMIC_MASS = {
    "H": 1.008, "He": 4.0026, "C": 12.011, "N": 14.007, "O": 15.999, "F": 18.998, "Si": 28.085, "P": 30.974,
    "S": SULFUR_G_MOL, "Cl": 35.45, "Ar": 39.95, "Br": 79.904,
}  # fmt: skip
_ELEMENT = re.compile(r"([A-Z][a-z]?)([1-9][0-9]{0,2})?")
_RESERVED = ("total", "unknown", "unknowns", "methane")


def _atoms(formula: str) -> Counter[str]:
    parts = _ELEMENT.findall(formula)
    if not parts or _ELEMENT.sub("", formula) or any(symbol not in _ATOMIC_MASS for symbol, _ in parts):
        raise InputError(
            _(
                "{formula!r} is not a formula like C2H6S, made of {atomic_mass}",
                formula=formula,
                atomic_mass=", ".join(_ATOMIC_MASS),
            )
        )
    atoms: Counter[str] = Counter()
    for symbol, count in parts:
        atoms[symbol] += int(count or 1)
    return atoms


def molar_mass(formula: str) -> float:
    """Grams per mole of a formula such as C2H6S."""
    return sum(_ATOMIC_MASS[symbol] * count for symbol, count in _atoms(formula).items())


@dataclass(frozen=True)
class Compound:
    code: str
    name: str
    formula: str
    cas: str = ""
    synonyms: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.code.strip():
            raise InputError(_("a compound needs a code"))
        if not self.sulfur_atoms:
            raise InputError(_("{code}: the formula {formula} holds no sulfur", code=self.code, formula=self.formula))

    @cached_property
    def molar_mass(self) -> float:
        return molar_mass(self.formula)

    @cached_property
    def sulfur_atoms(self) -> int:
        return _atoms(self.formula)["S"]

    @property
    def sulfur_fraction(self) -> float:
        """Sulfur's share of the mass."""
        return self.sulfur_atoms * SULFUR_G_MOL / self.molar_mass


def _folded(name: str) -> str:
    return " ".join(name.casefold().replace("sulph", "sulf").split())


class Catalogue:
    """Compounds by code, name, CAS number or synonym, in any letter case. A formula names none: C2H6S is two."""

    def __init__(self, compounds: Iterable[Compound]) -> None:
        self._compounds = tuple(compounds)
        self._by_name: dict[str, Compound] = {}
        for compound in self._compounds:
            for name in filter(None, (compound.code, compound.name, compound.cas, *compound.synonyms)):
                if _folded(name) in _RESERVED:
                    raise InputError(_("{name!r} has a meaning of its own and cannot name a compound", name=name))
                if (other := self._by_name.setdefault(_folded(name), compound)) != compound:
                    raise InputError(
                        _("{name!r} already names {COMPOUND} ({code})", name=name, COMPOUND=other.name, code=other.code)
                    )

    def __iter__(self) -> Iterator[Compound]:
        return iter(dict.fromkeys(self._compounds))

    def find(self, name: str) -> Compound | None:
        return self._by_name.get(_folded(name))

    def __getitem__(self, name: str) -> Compound:
        if compound := self.find(name):
            return compound
        near = get_close_matches(_folded(name), self._by_name, n=1, cutoff=0.75)
        hints = [
            _("did you mean {COMPOUND} ({code})?", COMPOUND=other.name, code=other.code)
            for other in (self._by_name[each] for each in near)
        ]
        raise InputError("; ".join([_("{name!r} is not a known compound", name=name), *hints]))

    def with_added(self, compounds: Iterable[Compound]) -> "Catalogue":
        return Catalogue((*self._compounds, *compounds))


_BUILT_IN = (
    Compound("H2S", _("hydrogen sulfide"), "H2S", "7783-06-4"),
    Compound("COS", _("carbonyl sulfide"), "COS", "463-58-1", ("carbon oxysulfide", "OCS")),
    Compound("SO2", _("sulfur dioxide"), "SO2", "7446-09-5"),
    Compound("CS2", _("carbon disulfide"), "CS2", "75-15-0"),
    Compound("MeSH", _("methyl mercaptan"), "CH4S", "74-93-1", ("methanethiol", "MTM", "CH3SH")),
    Compound("EtSH", _("ethyl mercaptan"), "C2H6S", "75-08-1", ("ethanethiol", "ETM")),
    Compound("iPrSH", _("isopropyl mercaptan"), "C3H8S", "75-33-2", ("2-propanethiol", "i-propanethiol", "IPM", "1PM")),
    Compound("nPrSH", _("n-propyl mercaptan"), "C3H8S", "107-03-9", ("1-propanethiol", "n-propanethiol", "NPM")),
    Compound(
        "TBM",
        _("t-butyl mercaptan"),
        "C4H10S",
        "75-66-1",
        ("t-butanethiol", "tert-butyl mercaptan", "tBSH", "2-methyl-2-propanethiol"),
    ),
    Compound(
        "sBuSH", _("sec-butyl mercaptan"), "C4H10S", "513-53-1", ("s-butanethiol", "2-butanethiol", "SBM", "s-BuSH")
    ),
    Compound("iBuSH", _("isobutyl mercaptan"), "C4H10S", "513-44-0", ("i-butanethiol", "IBM", "i-BuSH")),
    Compound(
        "nBuSH", _("n-butyl mercaptan"), "C4H10S", "109-79-5", ("n-butanethiol", "1-butanethiol", "NBM", "n-BuSH")
    ),
    Compound("DMS", _("dimethyl sulfide"), "C2H6S", "75-18-3", ("methyl sulfide",)),
    Compound("MES", _("methyl ethyl sulfide"), "C3H8S", "624-89-5", ("ethyl methyl sulfide",)),
    Compound("DES", _("diethyl sulfide"), "C4H10S", "352-93-2", ("di-EtS",)),
    Compound("M-iPr-S", _("methyl isopropyl sulfide"), "C4H10S", "1551-21-9"),
    Compound("M-nPr-S", _("methyl n-propyl sulfide"), "C4H10S", "3877-15-4"),
    Compound("DiPr-S", _("diisopropyl sulfide"), "C6H14S", "625-80-9"),
    Compound("DnPr-S", _("di-n-propyl sulfide"), "C6H14S", "111-47-7", ("propyl sulfide",)),
    Compound("DMDS", _("dimethyl disulfide"), "C2H6S2", "624-92-0"),
    Compound("MEDS", _("methyl ethyl disulfide"), "C3H8S2", "20333-39-5"),
    Compound("DEDS", _("diethyl disulfide"), "C4H10S2", "110-81-6", ("di-Et-DS",)),
    Compound("M-iPr-DS", _("methyl isopropyl disulfide"), "C4H10S2", ""),
    Compound("M-nPr-DS", _("methyl n-propyl disulfide"), "C4H10S2", "2179-60-4"),
    Compound("M-tB-DS", _("methyl t-butyl disulfide"), "C5H12S2", "35166-82-6"),
    Compound("E-iPr-DS", _("ethyl isopropyl disulfide"), "C5H12S2", "53966-36-2"),
    Compound("E-nPr-DS", _("ethyl n-propyl disulfide"), "C5H12S2", "30453-31-7"),
    Compound("E-tB-DS", _("ethyl t-butyl disulfide"), "C6H14S2", "4151-69-3"),
    Compound("DiPr-DS", _("diisopropyl disulfide"), "C6H14S2", "4253-89-8"),
    Compound("iPr-nPr-DS", _("isopropyl n-propyl disulfide"), "C6H14S2", "33672-51-4"),
    Compound("DnPr-DS", _("di-n-propyl disulfide"), "C6H14S2", "629-19-6"),
    Compound("iPr-tB-DS", _("isopropyl t-butyl disulfide"), "C7H16S2", "43022-60-2"),
    Compound("DtB-DS", _("di-t-butyl disulfide"), "C8H18S2", "110-06-5"),
    Compound("DMTS", _("dimethyl trisulfide"), "C2H6S3", "3658-80-8"),
    Compound("DEt-TS", _("diethyl trisulfide"), "C4H10S3", "3600-24-6"),
    Compound("DtB-TS", _("di-t-butyl trisulfide"), "C8H18S3", ""),
    Compound("TP", _("thiophene"), "C4H4S", "110-02-1"),
    Compound("2-MeTP", _("2-methylthiophene"), "C5H6S", "554-14-3"),
    Compound("3-MeTP", _("3-methylthiophene"), "C5H6S", "616-44-4"),
    Compound("2-EtTP", _("2-ethylthiophene"), "C6H8S", "872-55-9"),
    Compound("3-EtTP", _("3-ethylthiophene"), "C6H8S", "1795-01-3"),
    Compound("DMeTP", _("2,5-dimethylthiophene"), "C6H8S", "638-02-8"),
    Compound("THT", _("tetrahydrothiophene"), "C4H8S", "110-01-0", ("thiophane", "thiolane")),
    Compound("BT", _("benzothiophene"), "C8H6S", "95-15-8"),
)
COMPOUNDS = Catalogue(_BUILT_IN)
