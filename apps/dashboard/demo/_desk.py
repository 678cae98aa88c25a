"""The front desk: vessels, a stability study, and samples that come, wait, or are turned away."""

from typing import Any

from apps.core import attachments, clock, files
from apps.core.transactions import exclusive
from apps.dashboard.demo._lab import FIRST_DAY, GAS_STORE, DemoLab, after
from apps.dashboard.demo._timeline import Story
from apps.samples import services as samples
from apps.samples.models import Vessel

VESSELS = ("V-101", "V-102", "V-103")


def vessel(serial_number: str) -> Vessel:
    return Vessel.objects.get(serial_number=serial_number)


def vessels(lab: DemoLab) -> Story:
    yield lab.day(FIRST_DAY, 13)
    for serial_number in VESSELS:
        added = samples.add_vessel(
            actor=lab.reception,
            serial_number=serial_number,
            container="passivated",
            lining="Fused silica",
            volume_ml=500.0,
        )
        check: dict[str, Any] = {"actor": lab.analyst, "vessel": added, "passed": True}
        samples.record_check(**check, activity="stability", recovery_pct=98.5, held_hours=168.0)
        samples.record_check(**check, activity="carry_over", residue_ppmv=0.002)


def turned_away(lab: DemoLab) -> Story:
    yield lab.day(-23, 9)
    flat = lab.arrive("Grid entry", "D6228", "bag", receipt={"rejection_reason": "The bag arrived flat."})
    samples.dispose_of(actor=lab.reception, sample=flat)
    yield lab.day(-9, 9)
    twice = lab.register("City gate", "D5504", "bag", actor=lab.client_user)
    yield after(minutes=15)
    samples.cancel_sample(actor=lab.client_user, sample=twice, reason="Registered by mistake.")


def extended_holding_time(lab: DemoLab) -> Story:
    yield lab.day(-40, 15)
    study = samples.record_study(
        actor=lab.supervisor,
        title="Biomethane in passivated vessels (simulated)",
        method="D6228",
        container="passivated",
        holding_hours=96.0,
        client=lab.client("DEMO-BIO"),
        concluded_on=clock.today(),
        findings="Simulated: H2S and DMS near 1 ppmv lost less than 3 % in 96 h.",
    )
    yield lab.hours_ago(6)
    sample = lab.arrive("Grid entry", "D6228", "passivated", vessel=vessel("V-103"), client_reference="BM-207")
    samples.extend_holding_time(actor=lab.analyst, sample=sample, study=study)


def todays_delivery(lab: DemoLab) -> Story:
    yield lab.hours_ago(2)
    inlet, gate = lab.point("Inlet meter"), lab.point("City gate")
    delivery = samples.register_delivery(
        actor=lab.reception,
        client=inlet.client,
        order_reference="SIM-ORDER-42",
        method="D5504",
        container="bag",
        sampler="Demo Sampler",
        due_on=lab.date(2),
        samples=[
            {
                "client_reference": "IN-301",
                "sampling_point": inlet,
                "collected_at": lab.hours_ago(20),
                "priority": "urgent",
            },
            {"client_reference": "CG-301", "sampling_point": gate, "collected_at": lab.hours_ago(9)},
            {"client_reference": "IN-302", "sampling_point": inlet, "collected_at": lab.hours_ago(4)},
        ],
    )
    urgent, warm, fresh = delivery.samples.order_by("pk")
    samples.receive_delivery(
        actor=lab.reception,
        delivery=delivery,
        delivered_by="Demo Courier",
        samples=[
            {"sample": urgent},
            {"sample": warm, "defects": ["protected"], "location": GAS_STORE},
            {"sample": fresh, "location": GAS_STORE},
        ],
    )
    note = files.write(b"A simulated sampling note: the bag lay on the van's dashboard for an hour.\n")
    with exclusive():
        attachments.attach(lab.reception, warm, note, "sampling-note.txt", "The sampler's note")
    yield after(minutes=10)
    samples.hand_over(actor=lab.reception, sample=urgent, to=lab.analyst, location="GC-1")
    yield lab.hours_ago(0.5)
    lab.register("City gate", "D5504", "bag", actor=lab.client_user, hours_old=0.5, client_reference="CG-302")


STORIES = (vessels, turned_away, extended_holding_time, todays_delivery)
