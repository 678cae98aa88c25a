"""Which column holds what, and in which unit."""

from dataclasses import dataclass
from difflib import get_close_matches

from django.utils.translation import gettext as _

from gcsulfur.errors import InputError
from gcsulfur.tables import Row, heading_key
from gcsulfur.units import STANDARD_KPA

HEADINGS = {
    "client_reference": "Reference",
    "sampling_point": "Sampling point",
    "collected_at": "Collected",
    "method": "Method",
    "container": "Container",
    "vessel": "Vessel",
    "matrix": "Matrix",
    "sampler": "Sampled by",
    "line_pressure_kpa": "Line pressure (kPa abs)",
    "line_temperature_c": "Line temperature (°C)",
    "gas_g_mol": "Molar mass (g/mol)",
    "tests_wanted": "Tests wanted",
    "priority": "Priority",
    "due_on": "Due",
    "remarks": "Remarks",
}
_ALSO = {
    "client": "customer, client code, client name",
    "client_reference": "client's reference, client ref, your reference, ref, sample, sample id, sample name,"
    " sample no, sample reference",
    "sampling_point": "sample point, point, location, sampling location, site",
    "collected_at": "collected on, collection, collection date, date collected, sampled, sampled at, sampled on,"
    " date sampled, sampling date, sample date, date, date time, date and time",
    "time_of_day": "time, collection time, time collected, time sampled, sampling time, sample time",
    "method": "test method",
    "container": "container type",
    "vessel": "serial number, vessel serial number, vessel number, cylinder, cylinder number, cylinder no",
    "matrix": "product, sample type",
    "sampler": "collected by",
    "tests_wanted": "tests, analytes",
    "gas_g_mol": "molar mass",
    "due_on": "due date, needed by",
    "remarks": "remark, notes, note, comments, comment",
}
_KPA_PER = {"kpa": 1.0, "mpa": 1000.0, "mbar": 0.1, "bar": 100.0, "psi": 6.894757293}


@dataclass(frozen=True)
class Meaning:
    """A cell's number × `factor` + `offset` is in the field's own unit."""

    field: str
    factor: float = 1.0
    offset: float = 0.0


@dataclass(frozen=True)
class SheetColumn:
    index: int
    heading: str
    meaning: Meaning


def _meanings() -> dict[str, Meaning]:
    names = {field: [field, heading] for field, heading in HEADINGS.items()}
    for field, others in _ALSO.items():
        names.setdefault(field, [field]).extend(others.split(","))
    known = {heading_key(name): Meaning(field) for field, spellings in names.items() for name in spellings}
    for line in ("", "line"):
        for unit in ("", "kpa"):
            known[f"{line}pressure{unit}"] = Meaning("line_pressure_kpa")
        for unit, factor in _KPA_PER.items():
            for basis in ("a", "abs", "absolute", "g", "gauge"):
                offset = STANDARD_KPA if basis.startswith("g") else 0.0
                known[f"{line}pressure{unit}{basis}"] = Meaning("line_pressure_kpa", factor, offset)
        for word in ("temp", "temperature"):
            for unit in ("", "c", "degc"):
                known[f"{line}{word}{unit}"] = Meaning("line_temperature_c")
            for unit in ("f", "degf"):
                known[f"{line}{word}{unit}"] = Meaning("line_temperature_c", 5 / 9, -160 / 9)
    return known


_MEANINGS = _meanings()


def is_heading(cell: str) -> bool:
    return heading_key(cell) in _MEANINGS


def columns_of(header: Row) -> tuple[dict[str, SheetColumn], list[str]]:
    """The columns by field, and the headings of those that are not read."""
    columns: dict[str, SheetColumn] = {}
    unknown = []
    for index, heading in enumerate(header.cells):
        meaning = _MEANINGS.get(heading_key(heading))
        if meaning and meaning.field == "remarks" and "remarks" in columns:
            meaning = None
        if meaning and meaning.field in columns:
            words = {"row": header.number, "first": columns[meaning.field].heading, "second": heading}
            raise InputError(_("Row %(row)d: “%(first)s” and “%(second)s” mean the same. Keep one of them.") % words)
        if meaning:
            columns[meaning.field] = SheetColumn(index, heading, meaning)
        elif heading:
            unknown.append(heading)
    for heading in unknown:
        _refuse_a_near_miss(header.number, heading, set(columns))
    return columns, unknown


def _refuse_a_near_miss(row: int, heading: str, found: set[str]) -> None:
    """A misspelt column must not pass for one left out, whose cells would be filled with the defaults."""
    key, words = heading_key(heading), {"row": row, "heading": heading[:80]}
    if key.removeprefix("line").startswith("pressure") and "line_pressure_kpa" not in found:
        message = _("Row %(row)d: say whether “%(heading)s” is absolute or gauge, as in kPa abs, bara, barg or psig.")
        raise InputError(message % words)
    missing = {heading_key(name): name for field, name in HEADINGS.items() if field not in found}
    if nearest := get_close_matches(key[:80], missing, 1, 0.8):
        message = _("Row %(row)d: “%(heading)s” is not a known heading. Did you mean “%(known)s”?")
        raise InputError(message % {**words, "known": missing[nearest[0]]})
