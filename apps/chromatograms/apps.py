from django.apps import AppConfig


class ChromatogramsConfig(AppConfig):
    name = "apps.chromatograms"
