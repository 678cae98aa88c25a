from django.apps import AppConfig


class CalibrationsConfig(AppConfig):
    name = "apps.calibrations"
