"""A D5504 day by HTTP alone, from a client's sample to its signed certificate. It needs only Python.

    export ANALYST_TOKEN=$(labsys token analyst --demo)
    export SUPERVISOR_TOKEN=$(labsys token supervisor --demo)
    export SUPERVISOR_PASSWORD=...
    python examples/day_by_api.py http://127.0.0.1:8000

The chromatograms are simulated, so it works only on a demo lab. Each time it enters a new cylinder and instrument.
"""

import json
import math
import os
import random
import sys
import time
import uuid
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.request import Request, urlopen

RETENTION_MIN = {"H2S": 1.46, "COS": 1.62, "MeSH": 2.86, "DMS": 3.81}
STANDARD_PPMV = {"H2S": 10.0, "COS": 10.0, "MeSH": 10.0, "DMS": 10.0}
SAMPLE_PPMV = {"H2S": 2.4, "COS": 0.8, "MeSH": 0.5}
MINUTES_PER_INJECTION = 6
PATIENCE_SECONDS = 300

Record = dict[str, Any]


class Api:
    """The REST API, as one person."""

    def __init__(self, url: str, token: str) -> None:
        self.root, self.token = url.rstrip("/") + "/api/v1/", token

    def get(self, path: str) -> Record:
        return json.loads(self.send(path))

    def post(self, path: str, /, **fields: Any) -> Record:
        return json.loads(self.send(path, json.dumps(fields).encode(), "application/json"))

    def upload(self, path: str, files: dict[str, bytes]) -> Record:
        boundary, body = uuid.uuid4().hex, b""
        for name, content in files.items():
            heading = f'--{boundary}\r\nContent-Disposition: form-data; name="files"; filename="{name}"\r\n\r\n'
            body += heading.encode() + content + b"\r\n"
        body += f"--{boundary}--\r\n".encode()
        return json.loads(self.send(path, body, f"multipart/form-data; boundary={boundary}"))

    def send(self, path: str, body: bytes | None = None, media_type: str = "") -> bytes:
        headers = {"Authorization": f"Bearer {self.token}"}
        if body is not None:
            # With a key, sending the same request again after a lost answer would do nothing twice.
            headers |= {"Content-Type": media_type, "Idempotency-Key": uuid.uuid4().hex}
        try:
            with urlopen(Request(self.root + path, body, headers), timeout=PATIENCE_SECONDS) as response:
                return response.read()
        except HTTPError as error:
            sys.exit(f"{self.root}{path} answered {error.code}: {error.read().decode(errors='replace')[:2000]}")
        except OSError as error:
            sys.exit(f"{self.root}{path} could not be reached: {error}")


def log_sample(analyst: Api, supervisor: Api) -> Record:
    sample = supervisor.post(
        "samples/", client="DEMO", method="D5504", container="bag", collected_at=ago(hours=5), remarks="Simulated."
    )
    address = f"samples/{sample['id']}/"
    supervisor.post(address + "receive/", received_at=ago(hours=3))
    sample = supervisor.post(address + "hand-over/", to=analyst.get("account/")["username"])
    print(f"1. {sample['number']} is received and handed over. Its holding time ends at {sample['holding_deadline']}.")
    return sample


def set_up_bench(analyst: Api, supervisor: Api) -> tuple[Record, Record]:
    tag = uuid.uuid4().hex[:6].upper()
    cylinder = analyst.post(
        "standards/",
        code=f"API-CAL-{tag}",
        name="Calibration mix (simulated)",
        components=[{"compound": compound, "value": ppmv} for compound, ppmv in STANDARD_PPMV.items()],
        unit="ppmv",
        uncertainty_pct=2.0,
        balance_gas="nitrogen",
        expires_on=(datetime.now(UTC) + timedelta(days=365)).date().isoformat(),
    )
    instrument = analyst.post("instruments/", code=f"API-GC-{tag}", name="GC (simulated)", detector="SCD", loop_ml=1.0)
    version = supervisor.post(
        "method-versions/", instrument=instrument["code"], method="D5504", retention_min=RETENTION_MIN
    )
    print(f"2. Entered the cylinder {cylinder['code']}, and the instrument {instrument['code']} with D5504.")
    return cylinder, version


def start_run(analyst: Api, sample: Record, cylinder: Record, version: Record) -> Record:
    """Three levels, because a new instrument has to show that it is linear."""
    run = analyst.post(
        "runs/", method_version=version["id"], standard=cylinder["code"], samples=[sample["number"]], levels=3
    )
    files = {f"{run['number']}-{line['position']:02}.csv": simulated_export(line) for line in run["injections"]}
    uploaded = analyst.upload(f"runs/{run['id']}/upload/", files)
    if uploaded["refused"]:
        sys.exit(f"Files were refused: {uploaded['refused']}")
    # A table of time and signal does not say when it was injected, so the confirmation does.
    first_at = ago(minutes=MINUTES_PER_INJECTION * len(files))
    run = analyst.post(f"runs/{run['id']}/confirm/", first_at=first_at, interval_min=MINUTES_PER_INJECTION)
    print(f"3. Started {run['number']}, uploaded its {len(files)} files and confirmed their match.")
    return run


def wait_for_verdict(analyst: Api, run: Record) -> Record:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while run["status"] == "evaluating":
        if run["job"] and run["job"]["status"] == "failed":
            sys.exit(f"The evaluation failed: {run['job']['error']}")
        if time.monotonic() > deadline:
            sys.exit("The run has still not been evaluated. Is a worker running?")
        time.sleep(0.3)
        run = analyst.get(f"runs/{run['id']}/")
    if run["verdict"] != "pass":
        failures = [check["message"] for check in run["checks"] if check["status"] == "fail"]
        sys.exit("\n".join([f"{run['number']} did not pass.", run["problem"], *failures]))
    print(f"4. It passed its {len(run['checks'])} checks.")
    for compound, found in run["results"][0]["components"].items():
        if found["value"] is not None:
            print(f"   {compound:5} {found['value']:.3g} {found['unit']}")
    return run


def certify(analyst: Api, supervisor: Api, run: Record, password: str) -> None:
    run = analyst.post(f"runs/{run['id']}/submit/")
    # Naming the hash makes sure that what is signed is what was looked at.
    supervisor.post(f"runs/{run['id']}/approve/", password=password, evaluation_hash=run["evaluation_hash"])
    [certificate] = supervisor.get(f"certificates/?run={run['number']}")["results"]
    Path("certificate.pdf").write_bytes(supervisor.send(f"certificates/{certificate['id']}/pdf/"))
    print(f"5. Submitted and approved. The certificate {certificate['number']} is saved as certificate.pdf.")


def simulated_export(injection: Record) -> bytes:
    """Gaussian peaks on a noisy baseline, as a data system would export them."""
    from_sample = {"sample": 1.0, "spike": 0.5}.get(injection["role"], 0.0)
    from_standard = {"calibration": 1.0, "check": 1.0, "spike": 0.5}.get(injection["role"], 0.0)
    scale = 3000 * random.uniform(0.997, 1.003) / (injection["dilution"] or 1)
    heights = {
        minutes: scale * (from_sample * SAMPLE_PPMV.get(compound, 0) + from_standard * STANDARD_PPMV[compound])
        for compound, minutes in RETENTION_MIN.items()
    }
    rows = ["Time (min),Signal (uV)"]
    for point in range(1500):
        minutes = point / 300
        peaks = sum(height * math.exp(-0.5 * ((minutes - apex) / 0.018) ** 2) for apex, height in heights.items())
        rows.append(f"{minutes:.5f},{50 + peaks + random.gauss(0, 0.5):.2f}")
    return "\n".join(rows).encode()


def ago(**span: float) -> str:
    return (datetime.now(UTC) - timedelta(**span)).isoformat(timespec="seconds")


def main() -> None:
    names = ("ANALYST_TOKEN", "SUPERVISOR_TOKEN", "SUPERVISOR_PASSWORD")
    if len(sys.argv) != 2 or not sys.argv[1].startswith(("http://", "https://")):
        sys.exit(__doc__)
    if missing := [name for name in names if not os.environ.get(name)]:
        sys.exit(f"Set {' and '.join(missing)} in the environment.\n\n{__doc__}")
    analyst, supervisor = (Api(sys.argv[1], os.environ[name]) for name in names[:2])
    if not analyst.get("laboratories/")["results"][0]["is_demo"]:
        sys.exit("This is a real laboratory, and simulated records could never be deleted from it. Use a demo lab.")
    sample = log_sample(analyst, supervisor)
    cylinder, version = set_up_bench(analyst, supervisor)
    run = wait_for_verdict(analyst, start_run(analyst, sample, cylinder, version))
    certify(analyst, supervisor, run, os.environ["SUPERVISOR_PASSWORD"])


if __name__ == "__main__":
    main()
