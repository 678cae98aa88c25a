"""The Celery application. Messages carry only a job's id, so the broker may lose them: the sweep sends them again."""

import os
from typing import Any

from celery import Celery, signals

from labsys import environment

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsys.settings")

_SWEEP_INTERVAL_S = 10
_PERIODIC_INTERVAL_S = 120


def _every(seconds: int, task: str) -> dict[str, Any]:
    # Ticks expire, so that they do not pile up while no worker runs.
    return {"task": task, "schedule": seconds, "options": {"expires": seconds * 4}}


def _configuration() -> dict[str, Any]:
    redis_url = environment.redis_url()
    return {
        "broker_url": redis_url or "memory://localhost/",
        "broker_transport": None if redis_url else "labsys.broker:Transport",
        "broker_transport_options": {"socket_connect_timeout": 2, "socket_timeout": 10} if redis_url else {},
        "broker_connection_retry_on_startup": True,
        "broker_connection_max_retries": None,
        "task_publish_retry_policy": {"max_retries": 1, "interval_start": 0},
        "task_ignore_result": True,
        "worker_enable_remote_control": False,
        "beat_schedule": {
            "sweep": _every(_SWEEP_INTERVAL_S, "apps.core.tasks.sweep"),
            "periodic": _every(_PERIODIC_INTERVAL_S, "apps.core.tasks.run_periodic"),
        },
    }


@signals.setup_logging.connect
def _keep_djangos_logging(**_: object) -> None:
    """Celery leaves logging alone when this signal has a receiver."""


app = Celery("labsys")
app.add_defaults(_configuration)
app.set_default()
app.autodiscover_tasks()
