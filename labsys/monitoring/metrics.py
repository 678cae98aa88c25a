"""Prometheus metrics. Requests are counted in each server process; the rest is read when it is asked for."""

from collections.abc import Iterator, Mapping

from django.db.models import Min
from django.utils import timezone
from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from apps.core.models import Job
from labsys import __version__
from labsys.monitoring import readiness


class _Installation(Collector):
    def collect(self) -> Iterator[GaugeMetricFamily]:
        components = readiness.components()
        yield _labelled("labsys_info", "The running version", "version", {__version__: 1})
        yield _labelled("labsys_up", "Whether a component works", "component", components)
        yield GaugeMetricFamily("labsys_workers", "Workers alive", value=readiness.worker_count())
        if components["database"]:
            yield from _jobs()


def _jobs() -> Iterator[GaugeMetricFamily]:
    unfinished = (Job.Status.QUEUED, Job.Status.RUNNING, Job.Status.FAILED)
    counts = {status.value: Job.objects.filter(status=status).count() for status in unfinished}
    yield _labelled("labsys_jobs", "Jobs that are not done", "status", counts)
    due = Job.objects.filter(status=Job.Status.QUEUED, due_at__lte=timezone.now())
    oldest = due.aggregate(at=Min("due_at"))["at"]
    waited = (timezone.now() - oldest).total_seconds() if oldest else 0
    yield GaugeMetricFamily("labsys_job_wait_seconds", "How long the oldest waiting job has waited", value=waited)


def _labelled(name: str, meaning: str, label: str, values: Mapping[str, float]) -> GaugeMetricFamily:
    family = GaugeMetricFamily(name, meaning, labels=[label])
    for key, value in values.items():
        family.add_metric([key], value)
    return family


_registry = CollectorRegistry()
_registry.register(_Installation())
ProcessCollector(registry=_registry)
_requests = Counter("labsys_http_requests", "Requests answered", ["method", "route", "status"], registry=_registry)
_durations = Histogram("labsys_http_request_duration_seconds", "Time taken to answer", ["method"], registry=_registry)


def count_request(method: str, route: str, status: int, seconds: float) -> None:
    _requests.labels(method, route, status).inc()
    _durations.labels(method).observe(seconds)


def exposition() -> bytes:
    return generate_latest(_registry)
