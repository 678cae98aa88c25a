from django.apps import AppConfig
from django.core import checks


class CertificatesConfig(AppConfig):
    name = "apps.certificates"

    def ready(self) -> None:
        from apps.certificates.sealing import check_key

        checks.register(check_key)
