"""What a certificate says apart from its figures, copied from today's records into plain data."""

import re
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory, Signature
from apps.certificates.models import CertifiedResult
from apps.clients.models import Client
from apps.core.conventions import number_text
from apps.quality.models import SpecificationVersion
from apps.quality.queries import conformity_of_each
from apps.runs.models import Deviation, Evaluation, Result
from apps.runs.queries import standard_versions_of
from apps.samples.models import Sample
from apps.standards.models import Standard
from gcsulfur.evidence import renamed
from gcsulfur.reporting import specification_to_json

KEYS = ("laboratory", "client", "presentation", "analysis", "samples", "remark")


def particulars_of(evaluation: Evaluation, results: Sequence[Result], remark: str = "") -> dict[str, Any]:
    """`results` are of one client, in this evaluation."""
    client = results[0].sample.client
    hidden, laboratory = other_clients_names(evaluation, client), Laboratory.current()
    with laboratory.in_effect():
        analysis = _analysis(evaluation, results)
    earlier, deviations, specifications = _earlier_certificates(results), _deviations(results), _specifications(results)
    samples = [
        {
            **_sample(result.sample),
            "deviations": [_deviation(each, hidden) for each in deviations[result.pk]],
            "specifications": specifications[result],
            "earlier_certificate": earlier.get(result.sample_id),
        }
        for result in results
    ]
    return {
        "laboratory": _laboratory(laboratory),
        "client": {"code": client.code, "name": client.name, "address": client.address},
        "presentation": {
            "units": list(client.report_units),
            "reference_c": client.reference_c,
            "as_sulfur": client.as_sulfur,
            "uncertainty": client.show_uncertainty,
            "chromatograms": client.include_chromatograms,
        },
        "analysis": analysis,
        "samples": samples,
        "remark": remark,
    }


def other_clients_names(evaluation: Evaluation, client: Client) -> dict[str, str]:
    """The names in this run that this client must not read, each with the words that take its place."""
    in_the_run = Sample.objects.filter(injections__run=evaluation.run_id).distinct()
    names, own = {}, f"{client.code} {client.name}"
    for number, reference, name, code in in_the_run.values_list(
        "number", "client_reference", "client__name", "client__code"
    ):
        if code == client.code:
            own += f"\n{reference}"
            continue
        names[number] = _("another sample")
        # A short code such as GAS, or a reference such as Blank or 2026, is more likely to mean something else.
        names |= {word: _("another client") for word in (name, code) if len(word) > 3}
        if len(reference) > 3 and re.search(r"\d", reference) and re.search(r"[^\W\d_]{2}", reference):
            names[reference] = _("another sample")
    return {name: words for name, words in names.items() if name.casefold() not in own.casefold()}


def signature_entry(signature: Signature, covers: str) -> dict[str, Any]:
    return {
        "name": signature.name,
        "job_title": signature.job_title,
        "at": instant(signature.at),
        "meaning": signature.meaning,
        "covers": covers,
        "content_hash": signature.content_hash,
    }


def instant(moment: datetime | None) -> str | None:
    return moment.astimezone(UTC).isoformat(timespec="seconds") if moment else None


def _laboratory(laboratory: Laboratory) -> dict[str, Any]:
    copied = ("name", "address", "phone", "email", "accreditation", "paper", "time_zone", "decimal_mark", "date_format")
    return {
        **{name: str(getattr(laboratory, name)) for name in copied},
        "logo": laboratory.logo.sha256 if laboratory.logo else None,
        "is_demo": laboratory.is_demo,
    }


def _analysis(evaluation: Evaluation, results: Sequence[Result]) -> dict[str, Any]:
    run, version = evaluation.run, evaluation.method_version
    return {
        "run": run.number,
        "method": run.method,
        "edition": run.definition.edition,
        "title": run.definition.title,
        "procedure": version.name,
        "procedure_version": version.version,
        "instrument": run.instrument.code,
        "detector": str(run.instrument.get_detector_display()),
        "column": run.instrument.column,
        "analyst": (results[0].submitted_by or run.analyst).full_name,
        "self_approved": any(result.self_approved for result in results),
        "modifications": evaluation.result["modifications"],
        "standards": list(dict.fromkeys(filter(None, _traceability(evaluation)))),
    }


def _traceability(evaluation: Evaluation) -> Iterable[str]:
    for name, version in standard_versions_of(evaluation).items():
        uses = (entry["at"] for entry in evaluation.document["injections"] if entry.get("standard") == name)
        last_used = max(map(datetime.fromisoformat, uses))
        known_now = version.standard.version_at(last_used)
        holds = _values(known_now.run_file_entry(last_used)) == _values(evaluation.document["standards"][name])
        traced = (known_now if holds else version).traceability(last_used)
        yield traced["statement"]
        yield _composition(name, evaluation.result["standards"].get(name, {}), version.uncertainty_pct)
        if not holds:
            yield _("The record of %s has been corrected since these results were computed.") % version.standard.code
        codes = [link["code"] for link in (traced, *traced["rests_on"])]
        for standard in Standard.objects.filter(code__in=codes, status=Standard.Status.WITHDRAWN).order_by("pk"):
            yield _("%s has since been withdrawn from use.") % standard.code


def _values(standard: dict[str, Any]) -> dict[str, Any]:
    """Its entry in a run file, less what only names it."""
    return {key: value for key, value in standard.items() if key not in ("cylinder_number", "batch")}


def _composition(name: str, ppmv: dict[str, float], uncertainty_pct: float | None) -> str:
    amounts = "; ".join(f"{code} {number_text(value, 4)}" for code, value in ppmv.items())
    within = f" (± {number_text(uncertainty_pct)} %, k = 2)" if uncertainty_pct else ""
    return _("%(name)s, in ppmv: %(amounts)s.") % {"name": name, "amounts": amounts + within} if ppmv else ""


def _sample(sample: Sample) -> dict[str, Any]:
    return {
        "number": sample.number,
        "client_reference": sample.client_reference,
        "sampling_point": sample.sampling_point.name if sample.sampling_point else "",
        "matrix": sample.matrix,
        "container": sample.container_kind.label,
        "vessel": str(sample.vessel or ""),
        "sampler": sample.sampler,
        "collected_at": instant(sample.collected_at),
        "received_at": instant(sample.received_at),
        "line_pressure_kpa": sample.line_pressure_kpa,
        "line_temperature_c": sample.line_temperature_c,
        "gas_g_mol": sample.molar_mass,
        "defects": list(sample.qualifiers),
        "extended_holding_hours": sample.stability_study.holding_hours if sample.stability_study else None,
    }


def _deviations(results: Sequence[Result]) -> dict[int, list[Any]]:
    """By a result's id. Until it is released, its failed checks stand in for them, with no reason."""
    recorded = list(Deviation.objects.filter(result__in=results).values())
    return {one.pk: [each for each in recorded if each["result_id"] == one.pk] or one.failures for one in results}


def _deviation(found: dict[str, Any], hidden: dict[str, str]) -> dict[str, str]:
    return {
        "title": found["title"],
        "clause": found["clause"],
        # What follows the first sentence is advice to the analyst.
        "finding": renamed(re.split(r"(?<=\.) (?=[A-Z])", found["message"])[0], hidden),
        "reason": renamed(found.get("reason", ""), hidden),
    }


def _specifications(results: Sequence[Result]) -> dict[Result, list[Any]]:
    known = cache(_specification)
    return {
        result: [known(one["specification"], one["version"]) for one in statements]
        for result, statements in conformity_of_each(results).items()
    }


def _specification(pk: int, version: int) -> Any:
    return specification_to_json(SpecificationVersion.objects.get(specification=pk, version=version).definition)


def _earlier_certificates(results: Sequence[Result]) -> dict[int, str]:
    """A sample's id -> the last certificate that stated another result for it (ISO/IEC 17025 7.8.8.3)."""
    others = CertifiedResult.objects.filter(sample__in=[one.sample_id for one in results]).exclude(result__in=results)
    return dict(others.order_by("certificate").values_list("sample", "certificate__number"))
