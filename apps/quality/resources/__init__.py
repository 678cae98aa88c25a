from apps.quality.resources import charts, specifications, studies, trends

__all__ = ["charts", "specifications", "studies", "trends"]
