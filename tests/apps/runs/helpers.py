from contextlib import contextmanager

import pytest

from apps.core.refusals import Refusal
from apps.runs.services.sequence import line_of


@contextmanager
def refused(code, field=None):
    with pytest.raises(Refusal) as caught:
        yield caught
    assert caught.value.code == code, caught.value
    assert field is None or field in caught.value.fields, caught.value.fields


def line(run, role, index=0):
    return list(run.sequence.filter(role=role))[index]


def lines(run):
    return [line_of(injection) for injection in run.sequence]


def now(record):
    return type(record).objects.get(pk=record.pk)


def value(run, compound="COS", index=0):
    results = run.results.exclude(status__in=("dropped", "sent_back", "invalidated")).order_by("sample")
    return results[index].figures["components"][compound]["value"]


def failed_rules(run):
    return {check["rule"] for check in now(run).evaluation.result["checks"] if check["status"] == "fail"}
