"""`python -m tests.from_wheel` installs the built wheel alone in a new environment, and works with it.

It does a day in the demo by the API and, where there is Chromium, takes a new laboratory to its first certificate.
"""

import os
import re
import subprocess
import sys
import tempfile
import venv
from contextlib import closing
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.first_certificate import reach_the_first_certificate
from tests.fixtures.browser import find_chromium
from tests.processes import ROOT, Installation, do_a_day_by_api


def install_wheel(folder):
    # `build` makes the wheel from the source archive, so both are proved complete.
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", "--outdir", folder / "dist", ROOT], check=True)
    venv.create(folder / "venv", with_pip=True)
    programs = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    [wheel] = folder.glob("dist/*.whl")
    pip = [programs / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "--constraint", ROOT / "constraints.txt", wheel], check=True)
    subprocess.run([programs / "labsys", "--version"], check=True, cwd=folder)
    return programs / "python"


def use_the_demo(installation):
    server = installation.serve("--demo")
    status, page = server.get("/sign-in/")
    assets = re.findall(r'"(/static/[^"]+)"', page.decode())
    assert status == 200 and assets
    assert [asset for asset in assets if server.get(asset)[0] != 200] == []
    do_a_day_by_api(installation, server)
    print(installation.output_of("audit", "verify"))
    assert server.stop() == 0, server.output


def start_a_laboratory(installation):
    if (executable := find_chromium()) is None:
        print("Chromium is not on PATH, so no new laboratory was set up.")
        return
    with sync_playwright() as playwright:
        pdf = reach_the_first_certificate(installation, playwright.chromium.launch(executable_path=executable))
    assert pdf.startswith(b"%PDF")
    print("A new laboratory reached its first certificate.")


def main(folder):
    python = install_wheel(folder)
    for work in (use_the_demo, start_a_laboratory):
        with closing(Installation(folder / work.__name__, PYTHONPATH="")) as installation:
            installation.python = python
            work(installation)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
