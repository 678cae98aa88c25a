from apps.standards.resources import standards, tubes, versions

__all__ = ["standards", "tubes", "versions"]
