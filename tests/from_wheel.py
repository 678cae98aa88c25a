"""`python -m tests.from_wheel` installs the built wheel alone in a new environment, and does a day's work on it."""

import os
import re
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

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


def main(folder):
    installation = Installation(folder / "lab", PYTHONPATH="")
    installation.python = install_wheel(folder)
    try:
        server = installation.serve("--demo")
        status, page = server.get("/sign-in/")
        assets = re.findall(r'"(/static/[^"]+)"', page.decode())
        assert status == 200 and assets
        assert [asset for asset in assets if server.get(asset)[0] != 200] == []
        do_a_day_by_api(installation, server)
        print(installation.output_of("audit", "verify"))
        assert server.stop() == 0, server.output
    finally:
        installation.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
