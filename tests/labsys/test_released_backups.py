"""Each release leaves a backup in released/, and every later version must open them all."""

from pathlib import Path

import pytest

BACKUPS = sorted(Path(__file__).parent.glob("released/*.tar.gz"))


@pytest.mark.parametrize("backup", BACKUPS, ids=lambda path: path.name)
def test_a_released_versions_backup_restores_and_is_served(installation, backup):
    assert "The audit trail is intact" in installation.output_of("restore", backup)
    status, samples = installation.serve().get("/api/v1/samples/", installation.token("analyst"))
    assert status == 200
    assert samples["results"]
