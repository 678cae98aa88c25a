"""Whether the parts of a run agree with each other and with its method."""

from collections.abc import Collection

from gcsulfur import permeation
from gcsulfur.errors import InputError
from gcsulfur.methods import Method
from gcsulfur.run import Injection, Run
from gcsulfur.run._fields import did_you_mean
from gcsulfur.runfile._messages import at

_NEEDS = {
    "blank": (),
    "calibration": ("standard",),
    "check": ("standard",),
    "sample": ("sample",),
    "spike": ("sample", "standard", "sample_ml", "standard_ml"),
}


def check_agreement(run: Run, method: Method) -> None:
    for name, standard in run.standards.items():
        with at(f"standards, {name}"):
            for tube in standard.permeation.tubes if standard.permeation else ():
                permeation.loss_ng_min(tube)
            if standard.unit != "ng S/mL" and any(value > 1e6 for value in standard.components.values()):
                raise InputError(f"no gas holds more than 1 000 000 {standard.unit}")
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
        raise InputError(f"{key} {name!r} is not in the run's {key}s{did_you_mean(name, names)}")


def _check_names(run: Run, injection: Injection) -> None:
    for key in _NEEDS["spike"]:
        needed, given = key in _NEEDS[injection.role], getattr(injection, key) is not None
        if needed and not given:
            raise InputError(f"a {injection.role} injection needs {key}")
        if given and not needed:
            raise InputError(f"a {injection.role} injection takes no {key}")
    _known("sample", injection.sample, run.samples)
    _known("standard", injection.standard, run.standards)
    _known("vial", injection.vial, run.vials)


def _check_peaks(run: Run, injection: Injection) -> None:
    signal, named = "height" if run.settings.use_height else "area", set()
    for number, peak in enumerate(injection.peaks or (), 1):
        if getattr(peak, signal) is None:
            raise InputError(f"peak {number} needs its {signal}")
        if peak.rt_min is None and peak.compound is None and run.catalogue.find(peak.label or "") is None:
            raise InputError(f"peak {number} needs rt_min, or the name of its compound")
        if peak.compound in named:
            raise InputError(f"two peaks are named {peak.compound}; merge them, or name only one")
        named |= {peak.compound} - {None, "unknown"}


def _check_clock(run: Run, injection: Injection) -> None:
    if injection.sample and injection.at:
        sample = run.samples[injection.sample]
        for event, moment in (("collected", sample.collected_at), ("received", sample.received_at)):
            if moment and injection.at < moment:
                raise InputError(f"its time is before {injection.sample} was {event}, at {moment.isoformat()}")


def _check_for_method(run: Run, method: Method, injection: Injection) -> None:
    if injection.role == "blank":
        return
    if method.certifies_cylinder and injection.analysis is None:
        raise InputError("needs analysis, 1 or 2")
    if method.uses_vials and injection.vial is None:
        raise InputError("needs vial")
    if method.uses_vials and injection.dilution != 1:
        raise InputError(f"{method.code} makes no allowance for a dilution")
    if injection.standard and (method.uses_vials or method.certifies_cylinder):
        standard = run.standards[injection.standard]
        tubes = standard.permeation.tubes if standard.permeation else ()
        if "H2S" not in (*standard.components, *(tube.compound for tube in tubes)):
            raise InputError(f"the standard {injection.standard} must hold H2S")


def _check_one_calibration(method: Method, injections: dict[int, Injection]) -> None:
    if method.certifies_cylinder:
        for analysis in (1, 2):
            if len({i.standard for i in injections.values() if i.analysis == analysis and i.standard}) > 1:
                raise InputError(f"analysis {analysis} has more than one reference standard")
        return
    sampled = None
    for number, injection in sorted(injections.items(), key=lambda item: item[1].at.timestamp() if item[1].at else 0):
        if injection.role == "calibration" and sampled:
            raise InputError(
                f"{injection.called(number)} calibrates after the first sample ({sampled}); "
                "make it a check standard, exclude it, or start another run"
            )
        sampled = sampled or (injection.called(number) if injection.role == "sample" else None)


def _check_like_signals(injections: dict[int, Injection]) -> None:
    with_peaks = {number: injection for number, injection in injections.items() if injection.peaks}
    units = {
        number: unit
        for number, i in with_peaks.items()
        if (unit := i.signal_unit.strip().replace("μ", "u").replace("µ", "u"))
    }
    kinds = {n: "our own areas" if i.areas == "own" else "a vendor's or typed areas" for n, i in with_peaks.items()}
    typed = '. Typed peaks that were integrated here need "areas": "own"'
    for described, what in ((kinds, "has"), (units, "is in")):
        numbers = list(described)
        other = next((number for number in numbers if described[number] != described[numbers[0]]), None)
        if other is not None:
            this, first = (injections[number].called(number) for number in (other, numbers[0]))
            raise InputError(
                f"{this} {what} {described[other]}, but {first} {what} "
                f"{described[numbers[0]]}; they cannot share a calibration"
                + (typed if described is kinds and any(i.areas is None for i in with_peaks.values()) else "")
            )


def _check_vials(run: Run, injections: dict[int, Injection]) -> None:
    holds: dict[str, tuple[str, str | None]] = {}
    for number, injection in injections.items():
        if injection.vial is None:
            continue
        vial, content = run.vials[injection.vial], (injection.role, injection.sample or injection.standard)
        if holds.setdefault(injection.vial, content) != content:
            raise InputError(f"{injection.called(number)}: vial {injection.vial} already holds something else")
        if injection.role == "calibration" and vial.volume_ml is None:
            raise InputError(f"vials, {injection.vial}: a standard's vial needs volume_ml")
        if injection.role == "sample" and vial.mass_g is None:
            raise InputError(f"vials, {injection.vial}: a sample's vial needs specimen_g, or empty_g and filled_g")
