"""D6228: what a flame photometric detector asks of the carrier gas, and the range of injection pressures."""

from gcsulfur._steps.day import Day
from gcsulfur._steps.working import shown
from gcsulfur.words import marked as _
from gcsulfur.words import sentences


def check_carrier(day: Day) -> None:
    judge, gas, flow = day.judge("carrier"), day.settings.carrier_gas, day.settings.carrier_flow_ml_min
    if day.settings.detector != "PFPD":
        judge.skip(_("It applies to a pulsed detector (PFPD) only."))
    elif gas == "nitrogen":
        judge.breach(sentences(_("Nitrogen must not carry into a PFPD."), _("Use helium or hydrogen.")))
    elif gas == "helium" and flow is not None:
        judge.measure(
            _("The helium flow"), flow, _("as recorded"), shown(flow), _("More cools the flame: turn it down.")
        )
    elif gas == "hydrogen":
        judge.record("pass", _("The carrier gas is hydrogen."))
    else:
        judge.skip(_("The carrier gas or its flow is not recorded."))


def check_injection_pressures(day: Day) -> None:
    """Only a pressure out of range is recorded: it is most often a gauge reading, or in another unit."""
    for shot in day.shots:
        injection, kpa = shot.injection, shot.injection.pressure_kpa
        judge = day.judge(
            "injection_pressure",
            own=shot.role == "sample",
            sample=injection.sample,
            standard=injection.standard,
            injection=shot.index,
        )
        if kpa is not None and not judge.admits(kpa):
            remedy = _("Check that it is absolute, not gauge, and in kPa.")
            judge.measure(
                _("The pressure of {INJECTION}", INJECTION=shot.label),
                kpa,
                _("as recorded"),
                shown(kpa),
                remedy,
                [shot.reference()],
            )
