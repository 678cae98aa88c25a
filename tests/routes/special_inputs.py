"""What cannot be told from a route's declaration. Add to these tables when the walks cannot perform a new route."""

import io
from datetime import timedelta

import pyotp
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from apps.accounts.models import User
from apps.chromatograms import inbox
from apps.chromatograms.integrating import current_integrations
from apps.chromatograms.usage import usage_of
from apps.clients.models import Client
from apps.core import clock
from apps.core.attachments import attachments_of
from apps.core.web.registry import resources
from apps.dashboard.demo.simulation import simulated_files, simulated_vials
from apps.instruments.models import Instrument
from apps.instruments.services import set_file_reading
from apps.quality.models import DetectionLimitStudy
from apps.quality.services import create_specification
from apps.runs.models import Run
from apps.samples.models import Sample, StabilityStudy
from apps.standards.models import Standard
from gcsulfur import simulate
from gcsulfur.formats.aia import write_aia
from tests.routes.furnishing import WEBHOOK_HOST

_NEW_PASSWORD = "another long password"
_LIMITS = {"limits": [{"on": "H2S", "unit": "ppmv", "maximum": "4"}]}
_SAMPLE = {"method": "D5504", "container": "bag"}


def _logo(_record):
    Image.new("RGB", (40, 40)).save(picture := io.BytesIO(), "PNG")
    return {"file": SimpleUploadedFile("logo.png", picture.getvalue())}


def _gases(run):
    return {line.sample: {"H2S": 1.0} for line in run.sequence}


def _files(run):
    return {"files": simulated_files(run, _gases(run))[:2]}


def _waiting_run():
    return Run.objects.get(status=Run.Status.OPEN, method="D5504")


def _sheet(_record):
    text = f"Reference,Collected,Method,Container\nA,{clock.today().year - 1}-01-15 08:00,D5504,Gas bag"
    return {"client": Client.objects.get(code="DEMO"), "text": text}


def _code(_record):
    return {"code": pyotp.TOTP(User.objects.exclude(code_secret="").get().code_secret).at(clock.now())}


def _delivery(_record):
    collected = {"collected_at": clock.now() - timedelta(hours=1), "client": Client.objects.get(code="DEMO")}
    return {**_SAMPLE, **collected, "samples": [{"client_reference": "A"}]}


def _removal_of_a_peak(chromatogram):
    [integration] = current_integrations([chromatogram], usage_of(chromatogram).method_version).values()
    return {"corrections": [{"action": "remove", "rt_min": peak.rt_min} for peak in integration.sulfur.peaks[:1]]}


def _bench(_record):
    bench = {"instrument": Instrument.objects.get(code="GC-1"), "standard": Standard.objects.get(code="CAL-1")}
    return {**bench, "method": "D5504"}


def _all_year(_record):
    return {
        **_bench(None),
        "first_day": clock.today() - timedelta(days=365),
        "last_day": clock.today(),
        "replace": True,
    }


def _lock_someone_out():
    User.objects.filter(username="reception").update(locked_until=clock.now() + timedelta(hours=1))


def _give_someone_an_authenticator():
    User.objects.filter(username="reception").update(uses_one_time_codes=True, code_secret=pyotp.random_base32())


def _reopen_the_study():
    DetectionLimitStudy.objects.update(status=DetectionLimitStudy.Status.OPEN)


def _leave_a_file_in_the_inbox():
    """With no sample name, it goes to no run by itself."""
    trace = simulate.chromatogram([], seed=1, length_min=2.0)
    file = SimpleUploadedFile("stray.cdf", write_aia(sample_name="", acquired_at=clock.now(), trace=trace, unit="pA"))
    analyst, instrument = User.objects.get(username="analyst"), _waiting_run().instrument
    inbox.upload_files(**inbox.read_uploads(actor=analyst, instrument=instrument, files=[file]))


def _upload_an_unclear_file():
    analyst = User.objects.get(username="analyst")
    set_file_reading(actor=analyst, instrument=_waiting_run().instrument, sulfur_channel="Not in the file")
    _leave_a_file_in_the_inbox()


def _add_specifications():
    for client in Client.objects.all():
        create_specification(actor=User.objects.get(username="supervisor"), client=client, name="New", **_LIMITS)


# A route -> some of its input, or a function of its record that gives it.
GIVEN = {
    **{
        f"{each.path}:attachment": lambda record: {"attachment": attachments_of(record).first()} for each in resources()
    },
    "account:password": {"new_password": _NEW_PASSWORD},
    "account:confirm-codes": _code,
    "users:create": {"password": _NEW_PASSWORD},
    "laboratories:set-logo": _logo,
    "compounds:create": {"formula": "C9H20S"},
    "compounds:edit": {"formula": "C8H18S"},
    "method-versions:revise": {"name": "Another name"},
    "samples:create": _SAMPLE,
    "samples:edit": {"remarks": "Another remark"},
    "samples:extend-holding-time": lambda _record: {"study": StabilityStudy.objects.latest("pk")},
    "samples:labels": lambda _record: {"samples": [Sample.objects.filter(client__code="DEMO").latest("pk").number]},
    "samples:move": lambda _record: {
        "samples": [Sample.objects.filter(custody="stored").latest("pk").number],
        "step": "store",
        "location": "Shelf",
    },
    "stability-studies:create": {**_SAMPLE, "holding_hours": 72},
    "deliveries:create": _delivery,
    "deliveries:preview": _sheet,
    "deliveries:import": _sheet,
    "standards:assay": {"traceable_to": "A primary mixture"},
    "standard-versions:correct-values": {"uncertainty_pct": 1.23},
    "standard-versions:correct-setting": {"flow_ml_min": 123.0},
    "permeation-tubes:weigh": {"explanation": "It is a test."},
    "instruments:upload": lambda _record: _files(_waiting_run()),
    "chromatograms:correct": _removal_of_a_peak,
    "injections:peaks": {"peaks": [{"rt_min": 1.0, "area": 100.0}]},
    "injections:adopt-retention-times": {"times": [{"rt_min": 1.0, "compound": "H2S"}]},
    "runs:create": _bench,
    "runs:upload": _files,
    "runs:worksheet": lambda run: {"vials": simulated_vials(run, _gases(run))},
    "evaluations:working": lambda evaluation: {
        "sample": next(iter(evaluation.result["samples"]), ""),
        "compound": "H2S",
    },
    "control-charts:fix-limits": _all_year,
    "control-charts:fix-all-limits": _all_year,
    "specifications:create": _LIMITS,
    "specifications:revise": _LIMITS,
    "detection-limits:create": lambda _record: {**_bench(None), "standard": Standard.objects.get(code="LOW-1")},
    "detection-limits:leave-out": lambda study: {"run": Run.objects.filter(instrument=study.instrument).first()},
    "detection-limits:adopt": {"raise_reporting_limits": True},
    "certificates:amend": {"remark": "Another remark"},
    "webhooks:create": {"url": f"{WEBHOOK_HOST}/new"},
    "webhooks:edit": {"name": "Another name"},
}

# A route -> the records to try it on, where most would refuse.
ONLY = {
    "runs:upload": {"status": "open"},
    "runs:take-from-inbox": {"status": "open"},
    "runs:finish": {"status": "matched", "method": "D5504"},
    "runs:worksheet": {"method": "D6021"},
    "control-charts:fix-limits": {"instrument__code": "GC-1", "method": "D5504", "compound": "H2S"},
}

# A route -> what to do first so that it has something to do: other routes, or functions.
AFTER = {
    "account:confirm-codes": ["account:start-codes"],
    "users:unlock": [_lock_someone_out],
    "users:remove-authenticator": [_give_someone_an_authenticator],
    "users:reactivate": ["users:deactivate"],
    "laboratories:logo": ["laboratories:set-logo"],
    "compounds:edit": ["compounds:create"],
    "instruments:return-to-service": ["instruments:take-out-of-service"],
    "samples:extend-holding-time": ["stability-studies:create"],
    "deliveries:receive": ["deliveries:create"],
    "uploads:answer": [_upload_an_unclear_file],
    "chromatograms:discard": [_leave_a_file_in_the_inbox],
    "runs:take-from-inbox": [_leave_a_file_in_the_inbox],
    "injections:include": ["injections:exclude"],
    "runs:finish": ["runs:upload"],
    "results:judge-again": [_add_specifications],
    **{f"detection-limits:{name}": [_reopen_the_study] for name in ("edit", "leave-out", "abandon", "adopt")},
}
