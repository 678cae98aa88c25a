"""Whether the parts of a run agree with each other and with its method."""

from collections.abc import Collection

from gcsulfur import permeation
from gcsulfur.errors import InputError
from gcsulfur.methods import Method
from gcsulfur.run import Injection, Run
from gcsulfur.run._fields import did_you_mean
from gcsulfur.runfile._messages import at
from gcsulfur.words import marked as _

_NEEDS = {
    "blank": (),
    "calibration": ("standard",),
    "check": ("standard",),
    "sample": ("sample",),
    "spike": ("sample", "standard", "sample_ml", "standard_ml"),
}


def check_agreement(run: Run, method: Method) -> None:
    for name, standard in run.standards.items():
        with at(_("standards, {name}", name=name)):
            for tube in standard.permeation.tubes if standard.permeation else ():
                permeation.loss_ng_min(tube)
            if standard.unit != "ng S/mL" and any(value > 1e6 for value in standard.components.values()):
                raise InputError(_("no gas holds more than 1 000 000 {unit}", unit=standard.unit))
    in_use = {}
    for number, injection in enumerate(run.injections):
        with at(injection.called(number)):
            _check_names(run, injection)
            if not injection.excluded and injection.role in method.roles:
                in_use[number] = injection
                _check_peaks(run, injection)
                _check_clock(run, injection)
                _check_for_method(run, method, injection)
    _check_one_calibration(method, in_use)
    _check_like_signals(in_use)
    if method.uses_vials:
        _check_vials(run, in_use)


def _known(key: str, name: str | None, names: Collection[str]) -> None:
    if name is not None and name not in names:
        raise InputError(
            _("{key} {name!r} is not in the run's {keys}", key=key, name=name, keys=f"{key}s")
            + did_you_mean(name, names)
        )


def _check_names(run: Run, injection: Injection) -> None:
    for key in _NEEDS["spike"]:
        needed, given = key in _NEEDS[injection.role], getattr(injection, key) is not None
        if needed and not given:
            raise InputError(_("a {role} injection needs {key}", role=injection.role, key=key))
        if given and not needed:
            raise InputError(_("a {role} injection takes no {key}", role=injection.role, key=key))
    _known("sample", injection.sample, run.samples)
    _known("standard", injection.standard, run.standards)
    _known("vial", injection.vial, run.vials)


def _check_peaks(run: Run, injection: Injection) -> None:
    signal, named = "height" if run.settings.use_height else "area", set()
    for number, peak in enumerate(injection.peaks or (), 1):
        if getattr(peak, signal) is None:
            raise InputError(_("peak {number} needs its {SIGNAL}", number=number, SIGNAL=signal))
        if peak.rt_min is None and peak.compound is None and run.catalogue.find(peak.label or "") is None:
            raise InputError(
                _("peak {number} needs its retention time (rt_min), or the name of its compound", number=number)
            )
        if peak.compound in named:
            raise InputError(_("two peaks are named {code}; merge them, or name only one", code=peak.compound))
        named |= {peak.compound} - {None, "unknown"}


def _check_clock(run: Run, injection: Injection) -> None:
    if injection.sample and injection.at:
        sample = run.samples[injection.sample]
        for event, moment in ((_("collected"), sample.collected_at), (_("received"), sample.received_at)):
            if moment and injection.at < moment:
                raise InputError(
                    _(
                        "its time is before {sample} was {EVENT}, at {time}; correct whichever time is wrong, "
                        "or see that this is the right file",
                        sample=injection.sample,
                        EVENT=event,
                        time=moment.isoformat(" ", "seconds"),
                    )
                )


def _check_for_method(run: Run, method: Method, injection: Injection) -> None:
    if injection.role == "blank":
        return
    if method.certifies_cylinder and injection.analysis is None:
        raise InputError(_("needs analysis, 1 or 2"))
    if method.uses_vials and injection.vial is None:
        raise InputError(_("needs vial"))
    if method.uses_vials and injection.dilution != 1:
        raise InputError(_("{method} makes no allowance for a dilution", method=method.code))
    if injection.standard and (method.uses_vials or method.certifies_cylinder):
        standard = run.standards[injection.standard]
        tubes = standard.permeation.tubes if standard.permeation else ()
        if "H2S" not in (*standard.components, *(tube.compound for tube in tubes)):
            raise InputError(_("the standard {standard} must hold H2S", standard=injection.standard))


def _check_one_calibration(method: Method, injections: dict[int, Injection]) -> None:
    if method.certifies_cylinder:
        for analysis in (1, 2):
            if len({i.standard for i in injections.values() if i.analysis == analysis and i.standard}) > 1:
                raise InputError(_("analysis {analysis} has more than one reference standard", analysis=analysis))
        return
    sampled = None
    for number, injection in sorted(injections.items(), key=lambda item: item[1].at.timestamp() if item[1].at else 0):
        if injection.role == "calibration" and sampled:
            raise InputError(
                _(
                    "{INJECTION} calibrates after the first sample ({SAMPLE_INJECTION}); make it a check standard, "
                    "exclude it, or start another run",
                    INJECTION=injection.called(number),
                    SAMPLE_INJECTION=sampled,
                )
            )
        sampled = sampled or (injection.called(number) if injection.role == "sample" else None)


def _check_like_signals(injections: dict[int, Injection]) -> None:
    with_peaks = {number: injection for number, injection in injections.items() if injection.peaks}
    units = {
        number: unit
        for number, i in with_peaks.items()
        if (unit := i.signal_unit.strip().replace("μ", "u").replace("µ", "u"))
    }
    kinds = {
        n: _("our own areas") if i.areas == "own" else _("a vendor's or typed areas") for n, i in with_peaks.items()
    }
    typed = ". " + _('Give them all in one way. In a run file, peaks that were integrated here need "areas": "own"')
    for described, said in (
        (kinds, _("{THIS} has {ONE}, but {FIRST} has {OTHER}; they cannot share a calibration")),
        (units, _("{THIS} is in {ONE}, but {FIRST} is in {OTHER}; they cannot share a calibration")),
    ):
        numbers = list(described)
        other = next((number for number in numbers if described[number] != described[numbers[0]]), None)
        if other is not None:
            this, first = (injections[number].called(number) for number in (other, numbers[0]))
            raise InputError(
                said.format(THIS=this, ONE=described[other], FIRST=first, OTHER=described[numbers[0]])
                + (typed if described is kinds and any(i.areas is None for i in with_peaks.values()) else "")
            )


def _check_vials(run: Run, injections: dict[int, Injection]) -> None:
    holds: dict[str, tuple[str, str | None]] = {}
    for number, injection in injections.items():
        if injection.vial is None:
            continue
        vial, content = run.vials[injection.vial], (injection.role, injection.sample or injection.standard)
        if holds.setdefault(injection.vial, content) != content:
            raise InputError(
                _(
                    "{INJECTION}: vial {vial} already holds something else",
                    INJECTION=injection.called(number),
                    vial=injection.vial,
                )
            )
        if injection.role == "calibration" and vial.volume_ml is None:
            raise InputError(_("vials, {vial}: a standard's vial needs volume_ml", vial=injection.vial))
        if injection.role == "sample" and vial.mass_g is None:
            raise InputError(
                _("vials, {vial}: a sample's vial needs specimen_g, or empty_g and filled_g", vial=injection.vial)
            )
