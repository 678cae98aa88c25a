"""The next revision of a certificate, and what it changes in words."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory
from apps.certificates import particulars
from apps.certificates.issuing import Draft, draft_of
from apps.certificates.models import Certificate
from apps.core import conventions
from apps.core.web.columns import as_text
from apps.instruments.queries import last_maintenance
from apps.runs.models import Result
from gcsulfur.evidence import sha256, to_bytes


def revised(certificate: Certificate, reason: str = "", remark: str | None = None) -> Draft:
    """From the records as they are today. The figures stay those that were approved."""
    remark = certificate.content["remark"] if remark is None else remark
    draft, run = draft_of(certificate.evaluation, standing(certificate), remark=remark), certificate.run
    # Once the instrument has been worked on, its record describes another set-up than the one that was used.
    if (work := last_maintenance(run.instrument)) and run.started_at and work.at > run.started_at:
        draft.content["analysis"] |= {key: certificate.content["analysis"][key] for key in ("detector", "column")}
    return _replacing(certificate, draft, reason)


def without_invalidated(certificate: Certificate, reason: str) -> Draft:
    """Nothing else changes, since nobody has looked at anything else."""
    results, before = standing(certificate), certificate.content
    numbers = [result.sample.number for result in results]
    kept = {key: before[key] for key in particulars.KEYS}
    kept["samples"] = [sample for sample in before["samples"] if sample["number"] in numbers]
    return _replacing(certificate, draft_of(certificate.evaluation, results, kept), reason)


def standing(certificate: Certificate) -> list[Result]:
    return [result for result in certificate.results if result.status == Result.Status.APPROVED]


def records_hash(draft: Draft) -> str:
    """Of all that an amendment takes from the records rather than from its form."""
    return sha256(to_bytes({**draft.content, "remark": None, "amendment": None}))


def _replacing(certificate: Certificate, draft: Draft, reason: str) -> Draft:
    with Laboratory.current().in_effect():
        changes = list(_changes(certificate.content, draft.content))
    amendment = {
        "replaces": certificate.number,
        "issued_at": certificate.content["issued_at"],
        "reason": reason,
        "changes": changes,
    }
    return replace(draft, content={**draft.content, "amendment": amendment}, replaces=certificate)


def _changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[dict[str, str]]:
    for part, labels in _labels().items():
        if part != "samples":
            yield from _differences(old[part], new[part], labels)
    yield from _differences(old, new, {"remark": _("Remark")})
    kept = {sample["number"]: sample for sample in new["samples"]}
    for before in old["samples"]:
        number = before["number"]
        if number in kept:
            labels = {key: f"{number}: {label}" for key, label in _labels()["samples"].items()}
            yield from _differences(before, kept[number], labels)
        else:
            yield {"field": _("Results of %s") % number, "old": _("reported"), "new": _("withdrawn")}


def _differences(old: Mapping[str, Any], new: Mapping[str, Any], labels: Mapping[str, str]) -> Iterator[dict[str, str]]:
    for key, label in labels.items():
        if old.get(key) != new.get(key):
            yield {"field": label, "old": _in_words(key, old.get(key)), "new": _in_words(key, new.get(key))}


def _in_words(key: str, value: Any) -> str:
    if key == "logo" and value:
        return _("picture %s") % value[:8]
    if key == "date_format":
        return datetime(2026, 3, 31).strftime(value)
    if key.endswith("_at") and value:
        return conventions.moment_text(datetime.fromisoformat(value))
    if isinstance(value, Sequence) and not isinstance(value, str):
        return ("\n" if key != "units" else ", ").join(
            item["name"] if isinstance(item, dict) else item for item in value
        )
    return as_text(value)


def _labels() -> dict[str, dict[str, str]]:
    return {
        "laboratory": {
            "name": _("Laboratory"),
            "address": _("Laboratory's address"),
            "phone": _("Laboratory's telephone"),
            "email": _("Laboratory's e-mail"),
            "accreditation": _("Accreditation"),
            "logo": _("Logo"),
            "paper": _("Paper"),
            "time_zone": _("Time zone"),
            "decimal_mark": _("Decimal mark"),
            "date_format": _("Dates"),
        },
        "client": {"name": _("Client"), "address": _("Client's address")},
        "presentation": {
            "units": _("Units"),
            "reference_c": _("Reference temperature (°C)"),
            "as_sulfur": _("Compounds stated as sulfur"),
            "uncertainty": _("Uncertainty stated"),
            "chromatograms": _("Chromatograms included"),
        },
        "analysis": {
            "detector": _("Detector"),
            "column": _("Column"),
            "analyst": _("Analyst"),
            "standards": _("Traceability"),
        },
        "samples": {
            "client_reference": _("client's reference"),
            "sampling_point": _("sampling point"),
            "matrix": _("matrix"),
            "container": _("container"),
            "vessel": _("vessel"),
            "sampler": _("sampled by"),
            "collected_at": _("sampled"),
            "received_at": _("received"),
            "line_pressure_kpa": _("line pressure (kPa abs)"),
            "line_temperature_c": _("line temperature (°C)"),
            "gas_g_mol": _("molar mass (g/mol)"),
            "defects": _("condition on receipt"),
            "specifications": _("specifications"),
        },
    }
