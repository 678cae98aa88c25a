from apps.quality.resources import charts, review, specifications, studies, trends

__all__ = ["charts", "review", "specifications", "studies", "trends"]
