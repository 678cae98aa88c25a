"""What goes wrong, and how it is put right on the record."""

from apps.certificates import services as certificates
from apps.chromatograms.correcting import correct_peaks
from apps.chromatograms.models import Chromatogram
from apps.dashboard.demo._lab import DemoLab, Gases, after
from apps.dashboard.demo._methods import BIOMETHANE
from apps.dashboard.demo._store import FLAME_MIX, add_cylinder
from apps.dashboard.demo._timeline import Story
from apps.dashboard.demo.simulation import Detector
from apps.runs import services as runs
from apps.runs.models import Injection, Run
from apps.samples.services import edit_sample, reject_sample
from apps.standards.services import withdraw_standard
from gcsulfur.simulate import SimulatedPeak

VALVE_PULSE = SimulatedPeak(0.45, 1500.0, sigma_s=0.9, tail_s=1.5)


def position_of(run: Run, role: str, nth: int = 0) -> int:
    return run.sequence.filter(role=role)[nth].position


def remove_valve_pulse(lab: DemoLab, run: Run, position: int) -> None:
    correct_peaks(
        actor=lab.analyst,
        chromatogram=Chromatogram.objects.get(pk__in=run.sequence.filter(position=position).values("chromatogram")),
        corrections=[{"action": "remove", "rt_min": VALVE_PULSE.rt_min}],
        reason="A pressure pulse from the valve. It comes before the column's dead time, so it is no compound.",
    )


def withdrawn_standard(lab: DemoLab) -> Story:
    yield lab.day(-118, 9)
    recalled = add_cylinder(lab, "CAL-3", "Flame photometric mix, second source", FLAME_MIX)
    gases = _biomethane(lab, "BM-201")
    yield after(minutes=30)
    run = lab.start("GC-2", "CAL-3", gases)
    yield from lab.report(run, gases)
    yield lab.day(-92, 11)
    withdraw_standard(actor=lab.supervisor, standard=recalled, reason="The supplier recalled the lot.")
    reason = "It was calibrated with CAL-3, which its supplier recalled."
    runs.invalidate_result(actor=lab.supervisor, result=run.results.get(), proof=lab.proof(), reason=reason)
    reject_sample(actor=lab.supervisor, sample=next(iter(gases)), reason="None is left. A new sample was asked for.")


def manual_integration_and_amendment(lab: DemoLab) -> Story:
    yield lab.day(-86, 9)
    gases = _biomethane(lab, "BM-220")
    yield after(minutes=30)
    run = lab.start("GC-2", "CAL-2", gases)
    upset = position_of(run, Injection.Role.SAMPLE)
    yield from lab.measure(run, gases, Detector(artefacts={upset: VALVE_PULSE}))
    yield after(minutes=10)
    remove_valve_pulse(lab, run, upset)
    yield from lab.submit(run)
    yield from lab.approve(run)
    yield from lab.release(gases)
    yield lab.day(-84, 10)
    reason = "The client's reference was typed as BM-220 in place of BM-202."
    edit_sample(actor=lab.supervisor, sample=next(iter(gases)), client_reference="BM-202", reason=reason)
    certificate = run.certificates.get()
    certificates.amend_certificate(actor=lab.supervisor, certificate=certificate, proof=lab.proof(), reason=reason)


def deviation(lab: DemoLab) -> Story:
    yield lab.day(-8, 9)
    gases = _biomethane(lab, "BM-204", receipt={"defects": ["protected"]})
    yield after(minutes=30)
    run = lab.start("GC-2", "CAL-2", gases)
    detector = Detector(spoiled={position_of(run, Injection.Role.CHECK): 0.94})
    reason = "The closing standard was 6 % low, and the bag is empty. Results this far below the limits are unaffected."
    yield from lab.measure(run, gases, detector)
    yield from lab.submit(run)
    yield from lab.approve(run, samples=list(gases), deviation=reason)


def _biomethane(lab: DemoLab, reference: str, **details: object) -> Gases:
    return {lab.arrive("Grid entry", "D6228", "bag", client_reference=reference, **details): BIOMETHANE}


STORIES = (withdrawn_standard, manual_integration_and_amendment, deviation)
