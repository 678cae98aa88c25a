from datetime import timedelta
from importlib import import_module

from django.conf import settings

from apps.accounts.models import Laboratory
from apps.core import clock, jobs
from apps.core.models import CompletedRequest

_KEEP_ANSWERS = timedelta(days=30)

jobs.surround_work_with(lambda: Laboratory.current().in_effect())


@jobs.periodic
def forget_old_sessions_and_requests() -> None:
    import_module(settings.SESSION_ENGINE).SessionStore.clear_expired()
    CompletedRequest.objects.filter(at__lt=clock.now() - _KEEP_ANSWERS).delete()
