"""The demo lab's people and equipment, and the steps that its stories share."""

from collections.abc import Generator, Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from apps.accounts.identity import Proof
from apps.accounts.models import Laboratory, User
from apps.clients.models import Client, SamplingPoint
from apps.core import clock
from apps.dashboard.demo._timeline import Story
from apps.dashboard.demo.simulation import Detector, Gas, simulate_run, time_needed
from apps.instruments.models import Instrument
from apps.runs import services as runs
from apps.runs.models import Run
from apps.samples import services as samples
from apps.samples.models import Sample
from apps.standards.models import Standard

FIRST_DAY = -132
GAS_STORE = "Gas store, shelf 1"

Gases = Mapping[Sample, Gas]


def after(**span: float) -> datetime:
    return clock.now() + timedelta(**span)


@dataclass(frozen=True)
class Calendar:
    """Earlier days are worked in office hours, up to the day before yesterday; the last 20 hours count from now."""

    now: datetime
    zone: ZoneInfo

    def date(self, days: int) -> date:
        return self.now.astimezone(self.zone).date() + timedelta(days=days)

    def day(self, days: int, hour: float = 8) -> datetime:
        return (datetime.combine(self.date(days), time(), self.zone) + timedelta(hours=hour)).astimezone(UTC)

    def hours_ago(self, hours: float) -> datetime:
        return self.now - timedelta(hours=hours)


@dataclass(frozen=True)
class DemoLab(Calendar):
    laboratory: Laboratory
    admin: User
    supervisor: User
    analyst: User
    reception: User
    client_user: User

    def client(self, code: str) -> Client:
        return Client.objects.get(code=code)

    def point(self, name: str) -> SamplingPoint:
        return SamplingPoint.objects.get(name=name)

    def instrument(self, code: str) -> Instrument:
        return Instrument.objects.get(code=code)

    def standard(self, code: str) -> Standard:
        return Standard.objects.get(code=code)

    def proof(self) -> Proof:
        """The builder has just set the password, and checking it again for each signature would take seconds."""
        return Proof(self.supervisor.pk, self.supervisor.password, clock.now())

    def register(self, point: str, method: str, container: str, *, hours_old: float = 2, **details: Any) -> Sample:
        place = self.point(point)
        usual: dict[str, Any] = {
            "actor": self.reception,
            "sampler": "Demo Sampler",
            "due_on": clock.today() + timedelta(days=3),
        }
        return samples.register_sample(
            client=place.client,
            sampling_point=place,
            method=method,
            container=container,
            collected_at=after(hours=-hours_old),
            **usual | details,
        )

    def arrive(self, point: str, method: str, container: str, *, receipt: Any = None, **details: Any) -> Sample:
        """Registered, received and put in the store."""
        sample = self.register(point, method, container, **details)
        return samples.receive_sample(actor=self.reception, sample=sample, **{"location": GAS_STORE, **(receipt or {})})

    def start(self, instrument: str, standard: str, gases: Gases, **details: Any) -> Run:
        """The analyst fetches the samples, and accepts the sequence that is proposed."""
        for sample in gases:
            sample.refresh_from_db()
            if sample.holder != self.analyst:
                samples.take(actor=self.analyst, sample=sample, location=instrument)
        return runs.start_run(
            actor=self.analyst,
            instrument=self.instrument(instrument),
            standard=self.standard(standard),
            samples=list(gases),
            **details,
        )

    def finished_at(self, run: Run) -> datetime:
        return after(minutes=10) + time_needed(run, run.sequence.count())

    def measure(self, run: Run, gases: Gases, detector: Detector | None = None) -> Generator[datetime, None, Run]:
        yield self.finished_at(run)
        return simulate_run(self.analyst, run, gases, detector)

    def submit(self, run: Run) -> Story:
        yield after(minutes=20)
        runs.submit_run(actor=self.analyst, run=run)

    def approve(self, run: Run, *, hours_later: float = 1.5, **details: Any) -> Story:
        yield after(hours=hours_later)
        runs.approve_run(actor=self.supervisor, run=run, proof=self.proof(), **details)

    def report(self, run: Run, gases: Gases, detector: Detector | None = None, **approval: Any) -> Story:
        """From the planned run to its certificates. Then the containers leave."""
        yield from self.measure(run, gases, detector)
        yield from self.submit(run)
        yield from self.approve(run, **approval)
        yield from self.release(gases)

    def release(self, gases: Gases) -> Story:
        yield after(minutes=30)
        for sample in gases:
            leave = samples.dispose_of if sample.container in ("bag", "bottle") else samples.return_to_client
            leave(actor=self.analyst, sample=sample)
