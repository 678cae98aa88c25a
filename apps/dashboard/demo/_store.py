"""Cylinders, permeation tubes, a generator and blends, and the upkeep of the instruments."""

from typing import Any

from apps.core import clock
from apps.dashboard.demo._lab import FIRST_DAY, DemoLab, after
from apps.dashboard.demo._timeline import Story
from apps.instruments import services as instruments
from apps.standards import services as standards
from apps.standards.models import PermeationTube, Standard

NATURAL_GAS = {"H2S": 10.1, "COS": 9.92, "MeSH": 10.0, "THT": 10.3}
FLAME_MIX = {"H2S": 5.04, "MeSH": 4.97, "DMS": 5.02, "THT": 5.10}
_BALANCE = "Demo microbalance"


def add_cylinder(lab: DemoLab, code: str, name: str, components: dict[str, float], **details: Any) -> Standard:
    usual: dict[str, Any] = {
        "supplier": "Demo Gas Supplier (simulated)",
        "lot": f"SIM-{code}",
        "serial_number": f"SIM-CYL-{Standard.objects.count() + 101}",
        "certificate_number": f"SIM-COA-{Standard.objects.count() + 101}",
        "traceable_to": "a simulated reference material",
        "balance_gas": "nitrogen",
        "uncertainty_pct": 2.0,
        "certified_on": clock.today(),
        "expires_on": lab.date(230),
        "location": "Cylinder rack",
    }
    return standards.create_cylinder(actor=lab.analyst, code=code, name=name, components=components, **usual | details)


def cylinders(lab: DemoLab) -> Story:
    yield lab.day(FIRST_DAY, 10)
    daily = add_cylinder(lab, "CAL-1", "Natural gas calibration mix", NATURAL_GAS)
    flame = add_cylinder(lab, "CAL-2", "Flame photometric calibration mix", FLAME_MIX, expires_on=lab.date(-50))
    add_cylinder(lab, "REF-H2S", "Hydrogen sulfide reference", {"H2S": 10.02}, uncertainty_pct=1.0)
    in_propylene = {"unit": "mg/kg", "balance_gas": "propylene", "expires_on": lab.date(19)}
    add_cylinder(lab, "CAL-COS", "Carbonyl sulfide in propylene", {"COS": 10.0}, **in_propylene)
    for month, bar in enumerate((138, 126, 115, 103)):
        yield lab.day(FIRST_DAY + 1 + 26 * month, 16)
        standards.log_pressure(actor=lab.analyst, standard=daily, pressure=bar, unit="bar")
    yield lab.day(-52, 9)
    standards.recertify_cylinder(
        actor=lab.analyst,
        standard=flame,
        components=FLAME_MIX | {"H2S": 5.01},
        uncertainty_pct=2.0,
        certificate_number="SIM-COA-201",
        traceable_to="a simulated reference material",
        certified_on=clock.today(),
        expires_on=lab.date(310),
    )


def blends(lab: DemoLab) -> Story:
    yield lab.day(FIRST_DAY + 1, 9)
    parent, low = lab.standard("CAL-1"), {code: round(ppmv * 0.003, 4) for code, ppmv in NATURAL_GAS.items()}
    blend = standards.create_blend(
        actor=lab.analyst,
        code="LOW-1",
        name="Low spike for the detection limit study",
        recipe="30 mL of CAL-1, made up to 10 L with nitrogen in a passivated vessel.",
        parents=[{"standard": parent, "volume_ml": 30.0}],
        components=low,
        balance_gas="nitrogen",
        expires_on=lab.date(-40),
    )
    yield after(hours=4)
    standards.assay_blend(actor=lab.analyst, standard=blend, components=low, compared_with=parent, uncertainty_pct=5.0)
    yield lab.day(-41, 9)
    standards.retire_standard(actor=lab.analyst, standard=blend, reason="The detection limit study is finished.")
    yield lab.day(-2, 15)
    standards.create_blend(
        actor=lab.analyst,
        code="BLEND-2",
        name="1 ppmv working blend",
        recipe="1 L of CAL-1, made up to 10 L with nitrogen in a passivated vessel.",
        parents=[{"standard": parent, "volume_ml": 1000.0}],
        components={code: round(ppmv / 10, 3) for code, ppmv in NATURAL_GAS.items()},
        balance_gas="nitrogen",
        expires_on=lab.date(90),
    )


def tube_in_use(lab: DemoLab) -> Story:
    yield lab.day(FIRST_DAY, 11)
    tube = _add_tube(lab, "TUBE-1", "H2S", 500.0)
    yield lab.day(-129, 9)
    standards.record_equilibrium(actor=lab.analyst, tube=tube)
    standards.create_generator(
        actor=lab.analyst,
        code="GEN-1",
        name="Permeation generator, hydrogen sulfide",
        tubes=[tube],
        flow_ml_min=100.0,
        flow_uncertainty_pct=1.0,
        oven_c=30.0,
        oven_uncertainty_c=0.05,
    )
    for day, error_g in ((-129, 0.0), (-104, 3e-5), (-79, -4e-5), (-54, 2e-5), (-29, -1e-5)):
        yield lab.day(day, 10)
        _weigh(lab, tube, 503.0, error_g)


def tube_discarded(lab: DemoLab) -> Story:
    yield lab.day(FIRST_DAY, 11.5)
    tube = _add_tube(lab, "TUBE-2", "MeSH", 300.0)
    yield lab.day(-127, 9)
    standards.record_equilibrium(actor=lab.analyst, tube=tube)
    for day in (-127, -99):
        yield lab.day(day, 10)
        _weigh(lab, tube, 298.0, 0.0)
    yield lab.day(-71, 10)
    standards.inspect_tube(actor=lab.analyst, tube=tube, finding="discoloured", note="Brown patches near one plug.")
    standards.discard_tube(actor=lab.analyst, tube=tube, reason="Its permeation surface is discoloured.")
    yield lab.day(-2, 11)
    _weigh(lab, _add_tube(lab, "TUBE-3", "MeSH", 310.0), 310.0, 0.0)


def upkeep(lab: DemoLab) -> Story:
    yield lab.day(FIRST_DAY, 14)
    scd, fpd, analyser = (lab.instrument(code) for code in ("GC-1", "GC-2", "HS-1"))
    plan = {"actor": lab.supervisor}
    instruments.schedule_task(
        **plan, instrument=scd, name="Change the pump oil", interval_days=140, first_due_on=lab.date(8)
    )
    tape = instruments.schedule_task(
        **plan, instrument=analyser, name="Change the tape", interval_days=90, first_due_on=lab.date(-44)
    )
    yield lab.day(-66, 9)
    instruments.take_out_of_service(actor=lab.analyst, instrument=fpd, reason="The flame will not light.")
    yield lab.day(-65, 14)
    instruments.log_maintenance(actor=lab.analyst, instrument=fpd, description="Replaced the igniter.")
    instruments.return_to_service(actor=lab.analyst, instrument=fpd, reason="It lights, and the baseline is steady.")
    yield lab.day(-45, 9)
    instruments.log_maintenance(
        actor=lab.analyst, instrument=analyser, description="Fitted a new roll of tape.", task=tape
    )


def _add_tube(lab: DemoLab, code: str, compound: str, rate_ng_min: float) -> PermeationTube:
    return standards.create_tube(
        actor=lab.analyst,
        code=code,
        compound=compound,
        supplier="Demo Gas Supplier (simulated)",
        serial_number=f"SIM-{code}",
        traceable_to="simulated mass standards",
        rate_ng_min=rate_ng_min,
        rate_uncertainty_pct=2.0,
        certified_c=30.0,
        full_g=12.5,
        empty_g=11.5,
    )


def _weigh(lab: DemoLab, tube: PermeationTube, true_ng_min: float, error_g: float) -> None:
    lost_g = true_ng_min * 1e-9 * (clock.now() - tube.received_at).total_seconds() / 60
    mass_g = round((tube.full_g or 0) - lost_g + error_g, 5)
    standards.weigh_tube(actor=lab.analyst, tube=tube, mass_g=mass_g, balance=_BALANCE, finding="sound")


STORIES = (cylinders, blends, tube_in_use, tube_discarded, upkeep)
