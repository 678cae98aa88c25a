"""The benchmark lab's work, done through the real services: one period of its history, and its present day."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from apps.accounts.models import Laboratory, User
from apps.certificates.services import amend_certificate
from apps.clients import services as clients
from apps.clients.models import Client
from apps.core import clock
from apps.dashboard.demo import DemoLab
from apps.dashboard.demo.simulation import Detector
from apps.quality.services import create_from_example
from apps.runs import services as runs
from apps.runs.models import Injection, Run
from apps.samples import services as samples
from apps.samples.models import Sample
from apps.standards.services import create_cylinder

Story = Iterator[datetime]
Gases = dict[Sample, dict[Any, float]]

SAMPLES_IN_A_RUN = 10
SAMPLES_IN_A_PERIOD = 50
_MIXES = {
    "D5504": {"H2S": 10.1, "COS": 9.92, "MeSH": 10.0, "THT": 10.3},
    "D6228": {"H2S": 5.0, "MeSH": 5.0, "THT": 5.1},
}
_INSTRUMENTS = {"D5504": "GC-1", "D6228": "GC-2"}
_COMPANIES = {"A": "Northern Pipeline", "B": "Coastal Biomethane", "C": "Valley Refining"}


def reopened() -> DemoLab:
    laboratory = Laboratory.current()
    people = (User.objects.get(username=name) for name in ("admin", "supervisor", "analyst", "reception", "client"))
    return DemoLab(clock.now(), ZoneInfo(laboratory.time_zone), laboratory, *people)


def later(**span: float) -> datetime:
    return clock.now() + timedelta(**span)


def add_standards(lab: DemoLab, years: int) -> None:
    for method, mix in _MIXES.items():
        create_cylinder(
            actor=lab.analyst,
            code=f"CAL-{method}",
            name="Calibration mix (simulated)",
            components=mix,
            balance_gas="nitrogen",
            uncertainty_pct=2.0,
            expires_on=clock.today() + timedelta(days=365 * years),
        )


def add_clients(lab: DemoLab, group: str) -> list[Client]:
    added = []
    for letter, name in _COMPANIES.items():
        client = clients.create_client(actor=lab.reception, code=f"{letter}{group}", name=f"{name} {group} (simulated)")
        clients.add_sampling_point(actor=lab.reception, client=client, name="Inlet meter")
        added.append(client)
    create_from_example(actor=lab.supervisor, client=added[0], example="us_pipeline_strict")
    return added


def deliver(lab: DemoLab, client: Client, count: int, method: str = "D5504", *, hours_old: float = 2) -> list[Sample]:
    """Registered in one delivery, and still expected."""
    serial = Sample.objects.count()
    delivery = samples.register_delivery(
        actor=lab.reception,
        client=client,
        samples=[
            {
                "client_reference": f"REF-{client.code}-{serial + n}",
                "priority": "normal" if (serial + n) % 12 else "urgent",
                "collected_at": later(hours=-hours_old, minutes=-n),
            }
            for n in range(count)
        ],
        method=method,
        container="bag",
        sampling_point=client.sampling_points.first(),
        due_on=clock.today() + timedelta(days=3),
    )
    return list(delivery.samples.order_by("pk"))


def receive(lab: DemoLab, expected: Sequence[Sample]) -> Gases:
    samples.receive_delivery(actor=lab.reception, delivery=expected[0].delivery, location="Gas store")
    return {one: dict.fromkeys(_MIXES[one.method], 1 + one.pk % 10 / 5) for one in expected}


def plan(lab: DemoLab, gases: Gases, **details: Any) -> Run:
    method = next(iter(gases)).method
    return lab.start(_INSTRUMENTS[method], f"CAL-{method}", gases, **details)


def linearity_runs(lab: DemoLab, client: Client) -> Story:
    for method in _INSTRUMENTS:
        gases = receive(lab, deliver(lab, client, 1, method))
        yield from lab.report(plan(lab, gases, levels=3), gases, hours_later=0.1)


def period(lab: DemoLab, companies: Sequence[Client]) -> Story:
    """Fifty samples in five runs. One is rejected, one cancelled, one run fails, and one certificate is amended."""
    first, second, third = companies
    cancelled, rejected = deliver(lab, third, 2)
    samples.cancel_sample(actor=lab.reception, sample=cancelled, reason="It was never sent.")
    samples.reject_sample(actor=lab.supervisor, sample=rejected, reason="The bag was empty.")
    for client, count, method in ((first, 10, "D5504"), (second, 8, "D6228"), (third, 10, "D5504")):
        gases = receive(lab, deliver(lab, client, count, method))
        run = plan(lab, gases)
        yield from lab.report(run, gases, hours_later=0.1)
    amend_certificate(
        actor=lab.supervisor, certificate=run.certificates.get(), proof=lab.proof(), reason="Asked.", remark="Export."
    )
    gases = receive(lab, deliver(lab, first, 6)) | receive(lab, deliver(lab, second, 4))
    yield from lab.report(plan(lab, gases, levels=3), gases, hours_later=0.1)
    gases = receive(lab, deliver(lab, first, 10))
    run = plan(lab, gases)
    closing = run.sequence.filter(role=Injection.Role.CHECK).last()
    yield from lab.measure(run, gases, Detector(spoiled={closing.position: 0.8}))
    yield from lab.submit(run)
    yield from lab.approve(run, hours_later=0.1, samples=list(gases), deviation="The closing standard was low.")
    yield from lab.release(gases)


def present_day(lab: DemoLab, client: Client) -> Story:
    """A run that is reported, one in review, and samples that wait or are expected."""
    yield lab.hours_ago(20)
    gases = receive(lab, deliver(lab, client, SAMPLES_IN_A_RUN))
    yield from lab.report(plan(lab, gases, levels=3), gases, hours_later=0.1)
    gases = receive(lab, deliver(lab, client, SAMPLES_IN_A_RUN))
    run = yield from lab.measure(plan(lab, gases), gases)
    runs.submit_run(actor=lab.analyst, run=run)
    receive(lab, deliver(lab, client, 8))
    deliver(lab, client, 4)
