import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.clients.models import Client, SamplingPoint
from apps.core import audit, records
from apps.core.audit import Change
from apps.core.refusals import Refusal, require_reason, require_text
from apps.core.roles import SUPERVISORS
from apps.core.transactions import service
from apps.methods.queries import catalogue
from apps.quality.models import Assessment, Specification, SpecificationVersion
from apps.quality.queries.conformity import Statement, conformity_of, in_a_line, judge_now
from apps.runs.models import Result
from gcsulfur.conformity import EXAMPLE_SPECIFICATIONS, Limit
from gcsulfur.errors import InputError
from gcsulfur.methods import METHODS

MAX_LIMITS = 50

Limits = Sequence[Mapping[str, Any]]


@service(SUPERVISORS)
def create_specification(
    *,
    actor: User,
    client: Client,
    name: str,
    limits: Limits,
    sampling_point: SamplingPoint | None = None,
    method: str = "",
    decision_rule: str = "simple",
    comparison: str = "absolute",
    guard_band_factor: float = 1.0,
) -> Specification:
    if sampling_point and sampling_point.client_id != client.pk:
        words = {"point": sampling_point, "client": client}
        raise Refusal.invalid("sampling_point", _("%(point)s is not a sampling point of %(client)s.") % words)
    if method and method not in METHODS:
        raise Refusal.invalid("method", _("Choose one of %s.") % ", ".join(METHODS))
    specification = Specification(client=client, sampling_point=sampling_point, method=method, name=name.strip())
    _require_free_name(specification, specification.name)
    version = _draft(specification.name, limits, decision_rule, comparison, guard_band_factor)
    specification.save()
    _store(actor, specification, version, "specification.created", _("Added the specification %s.") % specification)
    return specification


@service(SUPERVISORS)
def create_from_example(*, actor: User, example: str, **scope: Any) -> Specification:
    """`scope` is the client and, if wanted, the sampling point and the method."""
    if example not in EXAMPLE_SPECIFICATIONS:
        raise Refusal.invalid("example", _("Choose one of %s.") % ", ".join(EXAMPLE_SPECIFICATIONS))
    model = EXAMPLE_SPECIFICATIONS[example]
    return create_specification(actor=actor, name=model.name, limits=[asdict(one) for one in model.limits], **scope)


@service(SUPERVISORS)
def revise_specification(
    *,
    actor: User,
    specification: Specification,
    reason: str,
    name: str | None = None,
    limits: Limits | None = None,
    decision_rule: str | None = None,
    comparison: str | None = None,
    guard_band_factor: float | None = None,
) -> Specification:
    """The next version. What is not given stays; `limits` replaces them all."""
    _require_in_force(specification)
    require_reason(reason, _("Say why it changes."))
    before = specification.latest
    version = _draft(
        before.name if name is None else name.strip(),
        before.limits if limits is None else limits,
        decision_rule or before.decision_rule,
        comparison or before.comparison,
        before.guard_band_factor if guard_band_factor is None else guard_band_factor,
    )
    _require_free_name(specification, version.name)
    if (version.name, _in_words(version)) == (before.name, _in_words(before)) and version.limits == before.limits:
        raise Refusal("unchanged", _("Nothing differs from version %d.") % before.version)
    version.version, version.reason = before.version + 1, reason
    return _store(actor, specification, version, "specification.revised", _("Made %s.") % version)


@service(SUPERVISORS)
def retire_specification(*, actor: User, specification: Specification, reason: str) -> Specification:
    _require_in_force(specification)
    require_reason(reason, _("Say why it no longer applies."))
    summary, values = _("Retired the specification %s.") % specification, {"is_active": False}
    about = [specification.client]
    return records.change(actor, specification, "specification.retired", summary, values, about=about, reason=reason)


@service(SUPERVISORS)
def judge_again(*, actor: User, result: Result, reason: str) -> Result:
    """Judge an approved result by today's specifications. Its certificate stays as it is until it is amended."""
    if result.status != Result.Status.APPROVED:
        raise Refusal("not_approved", _("Only an approved result keeps the specifications it was judged by."))
    require_reason(reason, _("Say why it is judged again."))
    if not replace_conformity(actor, result, reason):
        raise Refusal("unchanged", _("The specifications in force give the same statements."))
    return result


def replace_conformity(actor: User | None, result: Result, reason: str) -> bool:
    """False if there was nothing to change."""
    before, after = conformity_of(result), judge_now([result])[result]
    if before == after:
        return False
    for assessment in result.assessments.filter(is_current=True):
        assessment.is_current = False
        assessment.save(update_fields=["is_current"])
    _keep(result, after)
    audit.log(
        actor,
        "result.judged_again",
        _("Judged %s by the specifications now in force.") % result,
        [result, result.sample],
        changes=[Change(_("Conformity"), in_a_line(before), in_a_line(after))],
        reason=reason,
    )
    return True


def keep_conformity(results: Sequence[Result]) -> None:
    """At approval, so that no later edit of a specification changes what was signed."""
    kept = set(Assessment.objects.filter(result__in=results).values_list("result", flat=True))
    for result, statements in judge_now(result for result in results if result.pk not in kept).items():
        if statements:
            _keep(result, statements)
            summary = _("Judged %(result)s. %(outcomes)s.") % {"result": result, "outcomes": in_a_line(statements)}
            audit.log(None, "result.judged", summary, [result, result.sample])


def _keep(result: Result, statements: list[Statement]) -> None:
    for statement in statements:
        text = json.dumps(statement)
        Assessment(result=result, specification_id=statement["specification"], statement_text=text).save()


def _require_in_force(specification: Specification) -> None:
    if not specification.is_active:
        raise Refusal("retired", _("%s has been retired.") % specification, _("Add a new specification."))


def _require_free_name(specification: Specification, name: str) -> None:
    require_text("name", name, _("Give it a name."))
    siblings = Specification.objects.filter(
        client=specification.client,
        sampling_point=specification.sampling_point,
        method=specification.method,
        is_active=True,
    )
    if siblings.filter(name__iexact=name).exclude(pk=specification.pk).exists():
        raise Refusal.invalid("name", _("A specification of this name is already in force here. Revise that one."))


def _draft(name: str, limits: Limits, rule: str, comparison: str, factor: float) -> SpecificationVersion:
    text = json.dumps([asdict(limit) for limit in _checked(limits)])
    version = SpecificationVersion(
        version=1, name=name, limits_text=text, decision_rule=rule, comparison=comparison, guard_band_factor=factor
    )
    for field in ("decision_rule", "comparison"):
        choices = [key for key, _label in version._meta.get_field(field).flatchoices]  # type: ignore[union-attr]
        if getattr(version, field) not in choices:
            raise Refusal.invalid(field, _("Choose one of %s.") % ", ".join(choices))
    if not 0 < factor <= 10:
        raise Refusal.invalid("guard_band_factor", _("It must be above 0 and at most 10."))
    return version


def _checked(limits: Limits) -> list[Limit]:
    if not 0 < len(limits) <= MAX_LIMITS:
        raise Refusal.invalid("limits", _("Give from 1 to %d limits.") % MAX_LIMITS)
    known, checked, faults = catalogue(), [], {}
    for index, keys in enumerate(limits):
        try:
            limit = Limit(**keys)
            members = limit.compounds(known)
        except InputError as error:
            faults[f"limits[{index}].on"] = [str(error)]
            continue
        named = limit.is_total or limit.is_mercaptans
        checked.append(replace(limit, on=limit.label if named else " + ".join(one.code for one in members)))
    if faults:
        raise Refusal.invalid_fields(faults)
    return checked


def _in_words(version: SpecificationVersion | None) -> dict[str, str]:
    if version is None:
        return {}
    limits = (f"{one.label} {one.requirement} ({one.basis})" for one in version.definition.limits)
    return {_("Limits"): "\n".join(limits), _("Decision rule"): version.definition.rule_statement}


def _store(
    actor: User, specification: Specification, version: SpecificationVersion, event: str, summary: str
) -> Specification:
    before = _in_words(specification.current)
    version.specification, version.author = specification, actor
    version.save()
    changes = [
        Change(key, before.get(key, ""), new) for key, new in _in_words(version).items() if new != before.get(key)
    ]
    about = [record for record in (specification.client, specification.sampling_point) if record]
    values = {"current": version, "name": version.name}
    return records.change(
        actor, specification, event, summary, values, about=about, changes=changes, reason=version.reason
    )
