"""Each release leaves a backup and an evidence bundle in released/, and every later version must open them all."""

import pytest

from gcsulfur.evidence import verify
from tests.keep_release import RELEASED


def named(pattern):
    return pytest.mark.parametrize("kept", sorted(RELEASED.glob(pattern)), ids=lambda path: path.name)


def assert_verifies(bundle):
    checked = verify(bundle)
    assert checked.changed == []
    assert checked.differing == [] or checked.other_algorithm


@named("*.tar.gz")
def test_a_released_versions_backup_restores_and_is_served(installation, kept):
    assert "The audit trail is intact" in installation.output_of("restore", kept)
    server, token = installation.serve(), installation.token("analyst")
    assert server.get("/api/v1/samples/", token)[1]["results"]
    certificates = server.get("/api/v1/certificates/", token)[1]["results"]
    assert certificates
    for certificate in certificates:
        status, bundle = server.get(f"/api/v1/certificates/{certificate['id']}/evidence/", token)
        assert status == 200
        assert_verifies(bundle)


@named("*.zip")
def test_a_released_versions_evidence_bundle_verifies(kept):
    assert_verifies(kept.read_bytes())
