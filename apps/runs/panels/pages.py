"""The contexts of the pages of a run, a result and an injection."""

from datetime import datetime
from typing import Any

from apps.chromatograms.integrating import current_integrations
from apps.chromatograms.models import Chromatogram, Upload
from apps.chromatograms.viewing import before_and_after
from apps.core import conventions
from apps.core.roles import BENCH, Actor
from apps.core.sentences import translated
from apps.runs import pairing, queries
from apps.runs.document import borrowed_injections
from apps.runs.models import Evaluation, Injection, Result, Run
from apps.runs.panels.checks import Line, checks_of, recoveries_of
from apps.runs.panels.figures import figures_of, results_table
from apps.runs.panels.usage import identified_peaks
from apps.runs.panels.vials import vials_of
from apps.samples.queries import sample_warnings
from apps.standards.queries import corrected_reference

Context = dict[str, Any]


def next_step(run: Run, actor: Actor) -> Context:
    sequence = run.sequence_shown
    missing = [injection for injection in sequence if not injection.has_data]
    works = run.at_the_bench and actor.has_any_role(BENCH)
    typed = run.definition.uses_vials and run.method_version.parsed_settings.detector == "lead_acetate"
    return {
        "job": queries.latest_job(run) if run.status in Run.UNFINISHED else None,
        "warnings": queries.sequence_warnings(run, sequence),
        "missing": missing,
        "works": works,
        "takes_files": works and bool(missing) and not typed,
        "unclear": run.uploads.filter(status=Upload.Status.UNCLEAR) if works else (),
        "loose": list(pairing.loose_files(run).exclude(pk__in=run.set_aside.all())[:50]) if works else (),
        "in_inbox": pairing.inbox_files(run).count() if works and missing else 0,
        "untimed": any(injection.has_data and injection.at is None for injection in sequence),
        "by_order": sum(i.matched == Injection.Match.ORDER and not i.is_made for i in sequence),
    }


def outcome(run: Run, actor: Actor) -> Context:
    if run.evaluation is None or not run.shows_evaluation:
        return {}
    checks = checks_of(run.evaluation)
    return {
        "incomplete": not run.verdict,
        "checks": checks,
        "table": results_table(queries.standing_results(run)),
        "misplaced": _standard_with_lost_peaks(run, checks),
        "sample_traces": _failed_first(_first_trace_of_each_sample(run), checks),
        "recoveries": recoveries_of(run.evaluation, checks),
        "vials": vials_of(run.evaluation, checks),
    }


def outcome_in_brief(run: Run, actor: Actor) -> Context:
    """Drawing the hundreds of checks that passed would take a large part of the page's time."""
    return {**outcome(run, actor), "all_checks_in": run.evaluation}


def _standard_with_lost_peaks(run: Run, checks: dict[str, list[Line]]) -> Injection | None:
    """On a new instrument or column, the retention table is the usual cause."""
    if not run.at_the_bench or all(line.check["rule"] != "standard_peaks" for line in checks["fail"]):
        return None
    return next((i for i in reversed(run.sequence_shown) if i.role == "calibration" and i.chromatogram_id), None)


def _first_trace_of_each_sample(run: Run) -> list[Injection]:
    first: dict[int | None, Injection] = {}
    for injection in run.sequence_shown:
        has_trace = injection.chromatogram and injection.chromatogram.has_trace
        if injection.role == "sample" and has_trace and not injection.excluded:
            first.setdefault(injection.sample_id, injection)
    return list(first.values())


def _failed_first(injections: list[Injection], checks: dict[str, list[Line]]) -> list[Injection]:
    failed = {line.check.get("sample") for line in checks["fail"]}
    return sorted(injections, key=lambda injection: not (injection.sample and injection.sample.number in failed))


def sequence(run: Run, actor: Actor) -> Context:
    injections = run.sequence_shown
    return {
        "lines": _lines(run, injections),
        "has_files": any(injection.chromatogram for injection in injections),
        "traces": [i for i in injections if i.chromatogram and i.chromatogram.has_trace],
        "works": run.at_the_bench and actor.has_any_role(BENCH),
    }


def review(run: Run, actor: Actor) -> Context:
    evaluation = run.evaluation
    if evaluation is None:
        return {}
    injections = [*run.sequence_shown, *borrowed_injections(run)]
    integrations = queries.integrations_of(evaluation)
    results, standards = queries.standing_results(run), queries.standard_versions_of(evaluation)
    return {
        **outcome(run, actor),
        "waiting": [result for result in results if result.status == Result.Status.SUBMITTED],
        "corrected": [
            (injection, before_and_after(integrations[injection.pk]))
            for injection in injections
            if injection.pk in integrations and integrations[injection.pk].is_manual
        ],
        "excluded": [injection for injection in injections if injection.excluded],
        "typed": [i for i in injections if i.chromatogram and i.chromatogram.is_typed],
        "typed_vials": list(dict.fromkeys(i.vial for i in injections if i.vial and i.reading is not None)),
        "retimed": [i for i in injections if i.chromatogram and i.chromatogram.acquired_at not in (None, i.at)],
        "unused": sorted({*pairing.loose_files(run), *run.set_aside.all()}, key=lambda each: each.pk),
        "conditions": [
            (result.sample, notes)
            for result in results
            if (notes := [*result.sample.qualifiers_in_words, *sample_warnings(result.sample)])
        ],
        "standards": [(version, evaluation.result["standards"].get(name, {})) for name, version in standards.items()],
        "doubted": [
            (version.standard, reference)
            for version in dict.fromkeys(one for used in standards.values() for one in used.basis())
            if (reference := corrected_reference(version))
        ],
        "workers": run.workers.order_by("full_name"),
        "lines": _lines(run, run.sequence_shown),
    }


def of_result(result: Result, actor: Actor) -> Context:
    checks = checks_of(result.evaluation, result.sample.number)
    return {
        "checks": checks,
        "incomplete": result.status == Result.Status.DRAFT and not result.run.verdict,
        "figures": figures_of(result),
        "digits": result.summary["significant_figures"],
        "analyses": [
            {**analysis, "analysed_at": datetime.fromisoformat(at) if (at := analysis["analysed_at"]) else None}
            for analysis in result.figures.get("analyses", ())
        ],
        "vials": [vial for vial in vials_of(result.evaluation, checks) if vial["sample"] == result.sample.number],
    }


def of_evaluation(evaluation: Evaluation, actor: Actor) -> Context:
    checks = checks_of(evaluation)
    return {
        "outdated": evaluation.pk != evaluation.run.evaluation_id,
        "unfolded": True,
        "checks": checks,
        "recoveries": recoveries_of(evaluation, checks),
        "vials": vials_of(evaluation, checks),
    }


def of_injection(injection: Injection, actor: Actor) -> Context:
    file = injection.chromatogram
    return {"peaks": identified_peaks(injection), "unit": file.sulfur["unit"] if file and file.has_trace else ""}


def beside_a_chromatogram(chromatogram: Chromatogram, actor: Actor) -> Context:
    injection = Injection.objects.filter(chromatogram=chromatogram).select_related("run").first()
    if injection is None:
        return {}
    run = injection.run
    results = [result for result in queries.standing_results(run) if result.sample_id == injection.sample_id]
    return {"injection": injection, "run": run, "table": results_table(results if run.shows_evaluation else [])}


def amounts_text(run: Run, injection: Injection) -> str:
    """Its dilution, volumes and the like, in the method's words."""
    stated = ((field, getattr(injection, field.key)) for field in run.definition.injection_fields)
    parts = [
        f"{translated(field.label).partition(' (')[0]} {conventions.number_text(value)} {field.unit}".strip()
        for field, value in stated
        if value is not None and field.key in Injection.AMOUNTS
    ]
    return " · ".join([injection.vial.name, *parts] if injection.vial else parts)


def _lines(run: Run, injections: list[Injection]) -> list[Context]:
    current = current_integrations([i.chromatogram for i in injections if i.chromatogram], run.method_version)
    manual = {pk for pk, integration in current.items() if integration.is_manual}
    return [
        {"injection": injection, "amounts": amounts_text(run, injection), "manual": injection.chromatogram_id in manual}
        for injection in injections
    ]
