"""Evaluating a run, and bringing its results, its samples and its calibration into line with that."""

import json
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

import gcsulfur
from apps.calibrations.queries import calibration_of, linearity_study
from apps.calibrations.services import record_calibration, void_calibration
from apps.core import audit, records
from apps.core.roles import Actor
from apps.core.transactions import exclusive
from apps.runs import measurements, progress
from apps.runs.document import Document, document_of
from apps.runs.models import Evaluation, Injection, Result, Run
from apps.samples.models import Sample
from apps.samples.services import note_analysed, reopen
from gcsulfur import results
from gcsulfur.errors import InputError
from gcsulfur.runfile import parse_run

_CLOSED_SAMPLES = (Sample.Status.REJECTED, Sample.Status.CANCELLED)
_UNDECIDED = (Result.Status.DRAFT, Result.Status.SUBMITTED)


@dataclass(frozen=True)
class _Inputs:
    document: Document | None = None
    problem: str = ""
    waiting: bool = False

    @classmethod
    def of(cls, run: Run) -> "_Inputs":
        try:
            return cls(document_of(run))
        except measurements.NotIntegrated:
            return cls(waiting=True)
        except InputError as error:
            return cls(problem=str(error))

    @property
    def identity(self) -> str:
        return self.document.hash if self.document else self.problem


def evaluate_and_store(run: Run) -> bool:
    """Compute before taking the lock. False if nothing was stored: a file is not integrated, or an input changed."""
    head = audit.head()
    inputs = _Inputs.of(run)
    if inputs.waiting:
        return False
    document, problem, computed = inputs.document, inputs.problem, None
    try:
        if document and not is_evaluated_from(run, document):
            computed = gcsulfur.evaluate(parse_run(document.content))
    except InputError as error:
        document, problem = None, str(error)
    with exclusive():
        if not Run.objects.filter(pk=run.pk, revision=run.revision).exists():
            return False
        # Every change leaves an event, so with no new one there is no need to look at the inputs again.
        if audit.head() != head and _Inputs.of(run).identity != inputs.identity:
            return False
        evaluation = run.evaluation if document else None
        if document and computed:
            evaluation = _store(run, document, computed.result, computed.text)
        _settle(run, evaluation, problem)
    return True


def is_evaluated_from(run: Run, document: Document) -> bool:
    """An earlier algorithm's evaluation stands if this one gives the very same, so an upgrade voids no other review."""
    made = Evaluation.objects.filter(pk=run.evaluation_id or 0, document_hash=document.hash)
    algorithm = made.values_list("algorithm", flat=True).first()
    if algorithm in (None, gcsulfur.ALGORITHM):
        return algorithm is not None
    return made.get().result == {**gcsulfur.evaluate(parse_run(document.content)).to_json(), "algorithm": algorithm}


def draft_result(run: Run, sample: Sample, evaluation: Evaluation) -> Result:
    return Result.objects.create(
        run=run, sample=sample, method=run.method, client_id=sample.client_id, **_from(evaluation, sample)
    )


def release_sample(actor: Actor | None, sample: Sample, reason: str) -> None:
    """Put a sample back among those waiting, unless it still has a result somewhere."""
    if not sample.results.filter(status__in=Result.STANDING).exists():
        reopen(actor, sample, reason)


def _store(run: Run, document: Document, result: results.Result, result_text: str) -> Evaluation:
    if run.calibration:
        void_calibration(run_id=run.pk, reason=_("The run now uses an existing calibration."), about=[run])
        calibration = calibration_of(run.calibration.run_id)
    else:
        calibration = record_calibration(
            run_id=run.pk,
            run_number=run.number,
            method_version=run.method_version,
            result=result,
            standards=document.standards,
            about=[run],
        )
    evaluation = Evaluation(
        run=run,
        version=run.evaluations.count() + 1,
        verdict=result["verdict"],
        algorithm=result["algorithm"],
        document_hash=document.hash,
        document_text=document.text,
        result_text=result_text,
        sources_text=json.dumps(document.sources),
        method_version=run.method_version,
        calibration=calibration,
        linearity_study=linearity_study(
            run.method_version, document.last_at, run_id=run.calibration.run_id if run.calibration else run.pk
        ),
    )
    evaluation.content_hash = evaluation.compute_hash()
    evaluation.__dict__["result"] = result
    records.add(None, evaluation, "evaluation.made", _("Computed %s") % evaluation)
    evaluation.standards.set(document.standards)
    return evaluation


def _settle(run: Run, evaluation: Evaluation | None, problem: str) -> None:
    sequence, renewed = (
        list(run.sequence.select_related(None).select_related("sample")),
        run.evaluation_id != (evaluation and evaluation.pk),
    )
    complete = all(injection.is_made for injection in sequence)
    touched = _follow(run, evaluation, sequence)
    if evaluation is None and renewed and not problem:
        void_calibration(run_id=run.pk, reason=_("The run no longer has any injection."), about=[run])
    if run.status == Run.Status.SUBMITTED and not renewed and not touched:
        return
    if progress.awaits_confirmation(sequence):
        status = Run.Status.MATCHED
    elif problem:
        status = Run.Status.BLOCKED
    elif run.status == Run.Status.SUBMITTED and not renewed and run.results.filter(status="submitted").exists():
        status = Run.Status.SUBMITTED
    else:
        status = Run.Status.EVALUATED if evaluation and complete else Run.Status.OPEN
    values = {
        "status": status,
        "evaluation": evaluation,
        "problem": problem,
        "verdict": evaluation.verdict if evaluation and complete else "",
        "started_at": min((i.at for i in sequence if i.is_made and i.at), default=None),
    }
    if not touched and all(getattr(run, name) == value for name, value in values.items()):
        return
    withdrawn = run.status == Run.Status.SUBMITTED != status
    reason = _("Its inputs changed after it was submitted, so it has to be submitted again.") if withdrawn else ""
    if problem:
        action, summary = "run.blocked", _("%s cannot be evaluated") % run
    elif evaluation and complete:
        action, summary = "run.evaluated", _("Evaluated %(run)s: %(verdict)s")
        summary %= {"run": run, "verdict": evaluation.get_verdict_display().lower()}
    else:
        action, summary = "run.evaluated_in_part", _("Evaluated what %s has so far") % run
    records.change(None, run, action, summary, values, about=touched, reason=reason)


def _follow(run: Run, evaluation: Evaluation | None, sequence: list[Injection]) -> list[Result]:
    """Undecided results take the new evaluation. Gives those that changed."""
    latest = {result.sample: result for result in run.results.select_related("sample").order_by("pk")}
    evaluated = evaluation.result["samples"] if evaluation else {}
    samples = {i.sample: None for i in sequence if i.sample and i.role == Injection.Role.SAMPLE and i.is_made}
    unfinished = {injection.sample for injection in sequence if not injection.is_made}
    touched = []
    for sample in {**latest, **samples}:
        result = latest.get(sample)
        if result and result.status not in (*_UNDECIDED, Result.Status.DROPPED):
            continue
        undecided = result if result and result.status in _UNDECIDED else None
        if (
            evaluation is None
            or sample not in samples
            or sample.number not in evaluated
            or sample.status in _CLOSED_SAMPLES
        ):
            if undecided:
                progress.set_unlogged(undecided, {"status": Result.Status.DROPPED})
                touched.append(undecided)
                release_sample(None, sample, _("It no longer has a result in %s.") % run)
            continue
        if undecided is None:
            undecided = draft_result(run, sample, evaluation)
            touched.append(undecided)
        elif undecided.evaluation_id != evaluation.pk:
            progress.set_unlogged(undecided, {"status": Result.Status.DRAFT, **_from(evaluation, sample)})
            touched.append(undecided)
        noted = (sample.analysed_at, sample.total_sulfur_ppmv) == (undecided.analysed_at, undecided.total_sulfur_ppmv)
        if undecided.analysed_at and not noted and sample not in unfinished:
            note_analysed(None, sample, undecided.analysed_at, undecided.total_sulfur_ppmv)
    return touched


def _from(evaluation: Evaluation, sample: Sample) -> dict[str, Any]:
    figures = evaluation.result["samples"][sample.number]
    summary = {
        "significant_figures": evaluation.result["significant_figures"],
        "components": {code: _brief(found) for code, found in figures["components"].items()},
        "unknowns": [_brief(found) for found in figures["unknowns"]],
        "total_sulfur": _brief(figures["total_sulfur"]),
    }
    return {
        "evaluation": evaluation,
        "verdict": figures["verdict"],
        "analysed_at": datetime.fromisoformat(figures["analysed_at"]) if figures["analysed_at"] else None,
        "total_sulfur_ppmv": figures["total_sulfur"]["ppmv"] if evaluation.run.definition.reports_total else None,
        "summary_text": json.dumps(summary),
    }


def _brief(found: Any) -> dict[str, Any]:
    brief = {key: value for key, value in found.items() if key not in ("working", "uncertainty", "injections")}
    return {**brief, "uncertainty_missing": found["uncertainty"]["missing"] if found["uncertainty"] else []}
