from apps.standards.resources import standards, tubes

__all__ = ["standards", "tubes"]
