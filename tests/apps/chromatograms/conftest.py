import pytest

from apps.chromatograms import inbox, integrating, usage
from apps.chromatograms.reading import read_batch


@pytest.fixture
def upload(analyst, instrument):
    def send(*files, paths=(), to=instrument):
        to.refresh_from_db()
        return inbox.upload_files(actor=analyst, instrument=to, batch=read_batch(to, files, paths))

    return send


@pytest.fixture
def use(monkeypatch, method_version, instrument):
    """Put a chromatogram to use, with the instrument standing in for a run."""

    def put_to_use(chromatogram, **details):
        details = {"run": instrument, "method_version": method_version, "title": "Injection 1", **details}
        monkeypatch.setattr(usage, "_providers", [lambda asked, brief: usage.Usage(**details)])
        integrating.ensure_integrated(chromatogram, details["method_version"])
        return chromatogram

    return put_to_use


@pytest.fixture
def chromatogram(upload, aia_file, use):
    return use(upload(aia_file()).chromatograms[0])
