from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from django.db.models import Q

from apps.core.sentences import translated
from apps.methods.queries import catalogue
from apps.quality.models import OUTCOME_TONES, Assessment, Specification, SpecificationVersion
from apps.runs.models import Result
from gcsulfur.compounds import Catalogue
from gcsulfur.conformity import Outcome, judge

Statement = dict[str, Any]

_NOT_YET_SIGNED = (Result.Status.DRAFT, Result.Status.SUBMITTED)


def specifications_for(client_id: int, sampling_point_id: int | None, method: str) -> list[Specification]:
    """Those in force: the client's own, and the sampling point's."""
    here = Q(sampling_point=None) | Q(sampling_point=sampling_point_id)
    found = Specification.objects.filter(here, client=client_id, is_active=True, method__in=("", method))
    return list(found.select_related("current").order_by("pk"))


def conformity_of(result: Result) -> list[Statement]:
    return conformity_of_each([result])[result]


def conformity_of_each(results: Sequence[Result]) -> dict[Result, list[Statement]]:
    """One statement for each specification. An approved result keeps those it was approved with."""
    signed = {result.pk: result for result in results if result.status not in _NOT_YET_SIGNED}
    statements = judge_now([result for result in results if result.pk not in signed])
    statements |= {result: [] for result in signed.values()}
    if signed:
        for assessment in Assessment.objects.filter(result__in=list(signed), is_current=True).order_by("pk"):
            statements[signed[assessment.result_id]].append(assessment.statement)
    return statements


def judge_now(results: Iterable[Result]) -> dict[Result, list[Statement]]:
    in_force, known, statements = cache(specifications_for), cache(catalogue), {}
    for result in results:
        specifications = in_force(result.sample.client_id, result.sample.sampling_point_id, result.sample.method)
        statements[result] = [_statement(result, specification.latest, known()) for specification in specifications]
    return statements


def _statement(result: Result, version: SpecificationVersion, known: Catalogue) -> Statement:
    found = judge(result.figures, version.definition, catalogue=known, gas_g_mol=result.sample.molar_mass)
    return {
        "specification": version.specification_id,
        "name": version.name,
        "version": version.version,
        **_outcome(found.outcome),
        "statement": found.statement,
        "decision_rule": version.definition.rule_statement,
        "limits": [
            {
                "on": judgement.limit.label,
                "requirement": judgement.limit.requirement,
                "basis": judgement.limit.basis,
                "result": judgement.result_text,
                "value": judgement.value,
                "unit": judgement.limit.unit,
                "expanded_uncertainty": judgement.expanded_uncertainty,
                **_outcome(judgement.outcome),
                "remark": judgement.remark,
                "message": judgement.message,
            }
            for judgement in found.judgements
        ],
    }


def in_a_line(statements: Iterable[Statement]) -> str:
    return "; ".join(f"{one['name']} ({one['version']}): {translated(one['label'])}" for one in statements)


def _outcome(outcome: Outcome) -> dict[str, str]:
    return {"outcome": outcome.value, "label": outcome.label, "tone": OUTCOME_TONES[outcome]}
