from django.apps import AppConfig
from django.db.models.signals import post_migrate


class MethodsConfig(AppConfig):
    name = "apps.methods"

    def ready(self) -> None:
        from apps.methods.built_in import after_migrate

        post_migrate.connect(after_migrate, sender=self)
