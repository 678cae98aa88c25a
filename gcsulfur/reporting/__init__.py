"""Every number that a certificate states, from an evaluation's result. Issuing and verifying both come here."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from gcsulfur.compounds import Catalogue
from gcsulfur.conformity import Limit, Specification, judge
from gcsulfur.reporting._figures import TOTAL, UNKNOWNS, Presentation, Statement
from gcsulfur.reporting._quality import quality_summary
from gcsulfur.results import Result, SampleResult

__all__ = ["TOTAL", "UNKNOWNS", "findings", "specification_to_json"]


def findings(result: Result, certificate: Mapping[str, Any], catalogue: Catalogue) -> dict[str, Any]:
    """A certificate's `findings`, given its `presentation` and `samples`. Texts have a decimal point."""
    presentation = Presentation.from_json(certificate["presentation"])
    samples = {}
    for sample in certificate["samples"]:
        figures = result["samples"][sample["number"]]
        statement = Statement(result, presentation, catalogue, sample["gas_g_mol"])
        samples[sample["number"]] = {
            "analysed_at": figures["analysed_at"],
            "units": statement.units(),
            "figures": statement.figures(figures),
            "analyses": statement.analyses(figures),
            "conformity": [_conformity(figures, stated, statement) for stated in sample["specifications"]],
        }
    return {"samples": samples, "quality": quality_summary(result, samples)}


def specification_to_json(specification: Specification) -> dict[str, Any]:
    return {**asdict(specification), "limits": [asdict(limit) for limit in specification.limits]}


def _conformity(figures: SampleResult, stated: Mapping[str, Any], statement: Statement) -> dict[str, Any]:
    specification = Specification(**{**stated, "limits": tuple(Limit(**limit) for limit in stated["limits"])})
    conformity = judge(figures, specification, catalogue=statement.catalogue, gas_g_mol=statement.sample_g_mol)
    return {
        "specification": specification.name,
        "outcome": conformity.outcome.value,
        "statement": conformity.statement,
        "limits": [
            {
                "on": judgement.limit.label,
                "requirement": judgement.limit.requirement,
                "basis": judgement.limit.basis,
                "text": judgement.result_text,
                "outcome": judgement.outcome.value,
                "message": judgement.message,
            }
            for judgement in conformity.judgements
        ],
    }
