"""Spikes and dilutions, which show matrix interference, and the remedy for it (D5504 7.2, 9.6.1, 10.2)."""

from collections.abc import Container
from dataclasses import dataclass

from gcsulfur._steps.amounts import Findings, amount_of, everything_in, find
from gcsulfur._steps.day import Day
from gcsulfur._steps.judge import Judge, is_breach
from gcsulfur._steps.shot import Shot
from gcsulfur._steps.working import shown
from gcsulfur.results import Check, Reference, SpikeRecovery
from gcsulfur.words import marked as _
from gcsulfur.words import sentences

_REMEDY = _("Suspect the matrix: analyse the sample diluted, and spike that dilution.")


@dataclass(frozen=True)
class _Trial:
    """Checks that were made at one relative amount."""

    level: float
    checks: list[Check]

    @property
    def failed(self) -> bool:
        return any(map(is_breach, self.checks))


def check_recoveries(day: Day) -> None:
    if not day.having("spike"):
        judge = day.judge("spike")
        if day.having("sample"):
            judge.breach(sentences(_("The run has no spiked sample."), _("Spike one of its samples and inject it.")))
        else:
            judge.skip(_("The run has no sample to spike."))
    for name in day.run.samples:
        spikes = [_Trial(shot.level, _judge_spike(day, name, shot)) for shot in day.having("spike", sample=name)]
        if findings := day.findings.get(name):
            _apply_remedy(day, name, spikes, _judge_dilutions(day, name, findings))


def _apply_remedy(day: Day, name: str, spikes: list[_Trial], dilutions: list[_Trial]) -> None:
    """A passing spike of a dilution that was itself analysed supersedes the failures of stronger injections."""
    groups = day.findings[name].groups
    levels = [group[0].level for group in groups]
    passed = {spike.level for spike in spikes if any(check["status"] == "pass" for check in spike.checks)}
    passed -= {spike.level for spike in spikes if spike.failed}
    failed = [trial.level for trial in (*spikes, *dilutions) if trial.failed]
    remedies = [level for level in levels if level in passed and any(level < other for other in failed)]
    if not remedies:
        return
    level = next((level for level in remedies if level < min(failed)), remedies[0])
    for trial in (*spikes, *dilutions):
        for check in filter(is_breach, trial.checks if trial.level > level else ()):
            check["status"] = "skipped"
            check["message"] = check["message"].removesuffix(_REMEDY) + _(
                "This is superseded: a spike of the diluted sample passed, and the results come from that dilution."
            )
    day.findings[name] = findings = find(day, groups[levels.index(level) :])
    # What the remaining dilutions show among themselves may not have been judged yet.
    judged = {check.get("compound") for trial in dilutions if trial.level <= level for check in trial.checks}
    _judge_dilutions(day, name, findings, skip=judged)


def _judge_dilutions(day: Day, name: str, findings: Findings, skip: Container[str | None] = ()) -> list[_Trial]:
    trials = []
    for code in [code for code in findings.components if code not in skip]:
        amounts = [amount_of(day, code, group) for group in findings.groups]
        if not amounts[0].detected and any(amount.ppmv >= 1 for amount in amounts):
            message = sentences(
                _("{code} shows only in the diluted sample.", code=code),
                _("Check the diluent, and suspect the matrix."),
            )
            day.judge("dilution", own=True, sample=name, compound=code).record("warn", message)
        strongest, *diluted = [a for a in amounts if a.in_range and a.ppmv >= 1 - 1e-9] or [amounts[0]]
        for amount in diluted:
            check = day.judge("dilution", own=True, sample=name, compound=code).measure(
                _("The recovery of {code} on dilution", code=code),
                100 * amount.ppmv / strongest.ppmv,
                _("100 × diluted result / less diluted result"),
                f"100 × {shown(amount.ppmv)} / {shown(strongest.ppmv)}",
                _REMEDY,
                [*amount.references[:-1], *strongest.references],
            )
            trials.append(_Trial(strongest.shots[0].level, [check] if check else []))
    return trials


def _judge_spike(day: Day, name: str, shot: Shot) -> list[Check]:
    injection, findings, start = shot.injection, day.findings.get(name), len(day.checks)
    judge = day.judge("spike", sample=name, standard=injection.standard, injection=shot.index)
    if findings is None or not day.curves:
        judge.breach(
            sentences(
                _("The spike cannot be judged, because {name} has no result.", name=name),
                _("Analyse the sample itself."),
            )
        )
        return day.checks[start:]
    sample_ml, standard_ml = injection.sample_ml or 0.0, injection.standard_ml or 0.0
    sample_share, standard_share = (ml / (sample_ml + standard_ml) for ml in (sample_ml, standard_ml))
    # The sample was diluted before it was spiked, so the dilution is in DF₁ and does not touch what was added.
    sample_share, undiluted = sample_share / injection.dilution, injection.dilution
    total_sulfur = sum(amount.sulfur_ppmv for amount in everything_in(day, [shot])) / undiluted
    threshold = max(5.0, 0.05 * total_sulfur)
    alike = [group for group in findings.groups if group[0].level <= shot.level]
    basis = find(day, alike) if alike and alike[0][0].level == shot.level else findings
    sums = [0.0, 0.0, 0.0]
    for code, stated in day.stated(shot).items():
        spiked, own = amount_of(day, code, [shot]), basis.components.get(code)
        spiked.mark_used()
        figures = (spiked.ppmv / undiluted, own.ppmv if own else 0.0, stated.ppmv)
        sums = [total + figure * spiked.atoms for total, figure in zip(sums, figures, strict=True)]
        sources = [*spiked.references, *(own.references[:-1] if own else ())]
        _recovery(day, judge.about(compound=code), figures, (sample_share, standard_share), threshold, sources)
    totals = (sums[0], sums[1], sums[2])
    _recovery(day, judge.about(compound="total"), totals, (sample_share, standard_share), 0.0, [shot.reference()])
    return day.checks[start:]


def _recovery(
    day: Day,
    judge: Judge,
    figures: tuple[float, float, float],
    shares: tuple[float, float],
    threshold: float,
    sources: list[Reference],
) -> None:
    (measured, in_sample, in_standard), subject = figures, judge.subject
    theoretical = in_sample * shares[0] + in_standard * shares[1]
    recovery, judged = 100 * measured / theoretical, theoretical >= threshold * (1 - 1e-9)
    terms = f"{shown(in_sample)} × {shown(shares[0])} + {shown(in_standard)} × {shown(shares[1])}"
    code = subject["compound"]
    judge.measure(
        _("The spike recovery of all its components, as sulfur,")
        if code == "total"
        else _("The spike recovery of {code}", code=code),
        recovery,
        "100 × SM / (SA × DF₁ + SS × DF₂)",
        f"100 × {shown(measured)} / ({terms})",
        _REMEDY,
        [*sources, Reference(standard=subject["standard"])],
        unless=""
        if judged
        else _(
            "{theoretical} ppmv was expected, under {threshold}",
            theoretical=shown(theoretical, 3),
            threshold=shown(threshold, 3),
        ),
    )
    day.spikes.append(
        SpikeRecovery(
            injection=subject["injection"],
            sample=subject["sample"],
            standard=subject["standard"],
            compound=code,
            measured_ppmv=measured,
            theoretical_ppmv=theoretical,
            recovery_pct=recovery,
            judged=judged,
        )
    )
