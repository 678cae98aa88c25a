"""A chromatogram's traces, read again from its raw file. The last few files stay in memory for zooming."""

import json
from functools import lru_cache

from django.utils.translation import gettext as _

from apps.chromatograms.models import Chromatogram
from apps.core.models import StoredFile
from apps.core.refusals import Refusal
from gcsulfur.formats import ReadOptions, read_bytes
from gcsulfur.signals import InstrumentFile, Trace


def trace_of(chromatogram: Chromatogram, channel: str) -> Trace | None:
    upload = chromatogram.upload
    if upload is None or not any(each["name"] == channel and each["points"] for each in chromatogram.channels):
        return None
    read = _read(upload.file.sha256, upload.name, json.dumps(chromatogram.read_options, sort_keys=True))
    return next(each.trace for each in read.injections[chromatogram.file_index].channels if each.name == channel)


def require_trace(chromatogram: Chromatogram, channel: str) -> Trace:
    trace = trace_of(chromatogram, channel)
    if trace is None:
        raise Refusal(
            "no_trace", _("%(name)s has no trace named “%(channel)s”.") % {"name": chromatogram, "channel": channel}
        )
    return trace


@lru_cache(maxsize=5)
def _read(sha256: str, name: str, options: str) -> InstrumentFile:
    return read_bytes(StoredFile(sha256=sha256).read(), name, ReadOptions.from_json(json.loads(options)))
