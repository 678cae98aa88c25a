from importlib import import_module

from django.apps import AppConfig


class WiringConfig(AppConfig):
    name = "labsys"

    def ready(self) -> None:
        # Not imported by the package itself, which would slow the commands that need no database.
        import_module("labsys.celery")
