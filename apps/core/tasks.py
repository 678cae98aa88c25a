from celery import shared_task

from apps.core import jobs


@shared_task(ignore_result=True)
def run_job(job_id: int) -> None:
    jobs.take(job_id)


@shared_task(ignore_result=True)
def sweep() -> None:
    jobs.sweep()


@shared_task(ignore_result=True)
def run_periodic() -> None:
    jobs.run_periodic()
