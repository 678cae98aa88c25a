import sys

import boto3
import pytest

from tests.labsys.small_lab import ADD_WORK
from tests.processes import Process, clean_environment, free_port


@pytest.fixture
def s3(tmp_path, monkeypatch):
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    port = free_port()
    command = [sys.executable, "-m", "moto.server", "--host", "127.0.0.1", "--port", str(port)]
    store = Process(command, tmp_path, env=clean_environment())
    try:
        store.wait_for("Running on")
        keys = {"aws_access_key_id": "dummy", "aws_secret_access_key": "dummy"}
        client = boto3.client("s3", endpoint_url=f"http://127.0.0.1:{port}", region_name="us-east-1", **keys)
        client.create_bucket(Bucket="lab")
        yield client
    finally:
        store.kill()


def test_files_live_in_the_bucket_and_a_lost_one_is_noticed(s3, small_backup, new_installation):
    lab = new_installation(
        LABSYS_S3_BUCKET="lab",
        LABSYS_S3_PREFIX="raw",
        LABSYS_S3_ENDPOINT_URL=s3.meta.endpoint_url,
        LABSYS_S3_REGION="us-east-1",
        LABSYS_S3_ACCESS_KEY="dummy",
        LABSYS_S3_SECRET_KEY="dummy",
    )
    lab.output_of("restore", small_backup)
    lab.shell(ADD_WORK + "add_work(b'more')")
    keys = [entry["Key"] for entry in s3.list_objects_v2(Bucket="lab", Prefix="raw/")["Contents"]]
    assert len(keys) == 4
    assert not (lab.data_dir / "files").exists()
    assert "4 files" in lab.output_of("backup", "from-s3.tar.gz")

    s3.delete_object(Bucket="lab", Key=keys[0])
    verified = lab.run("audit", "verify")
    assert (verified.returncode, keys[0].rsplit("/")[-1] in verified.stdout) == (1, True)
