from apps.samples.resources import samples

__all__ = ["samples"]
