from django.conf import settings
from django.db import models

from apps.core import clock


class Counter(models.Model):
    """The last number given out in a series."""

    series = models.CharField(max_length=200, unique=True)
    last = models.PositiveBigIntegerField(default=0)

    def __str__(self) -> str:
        return self.series


class CompletedRequest(models.Model):
    """The answer to a request that carried an idempotency key, kept for when it is sent again."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+")
    key = models.CharField(max_length=200)
    fingerprint = models.CharField(max_length=64)
    answer = models.TextField()
    at = models.DateTimeField(default=clock.now, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_answer_per_key")]

    def __str__(self) -> str:
        return self.key
