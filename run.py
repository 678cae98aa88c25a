#!/usr/bin/env python3
"""Install labsys into .venv beside this file, then run one of these. Further arguments are passed on.

python run.py demo     serve a demo lab with simulated data
python run.py serve    serve your own laboratory
python run.py test     run the tests, less the slow ones that start servers (for those, add: -m processes)
python run.py check    run the linters and the type checker
python run.py bench    run the benchmarks
"""

from __future__ import annotations

import hashlib
import json
import os
import signal
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
EXTRAS = {"demo": [], "serve": [], "test": ["test"], "check": ["test", "check"], "bench": ["test"]}
EVERYDAY_TESTS = ["-q", "-rs", "-n", "auto", "--maxprocesses", "4", "-m", "not processes and not services"]
CHECKS = [
    ["-m", "ruff", "check", "."],
    ["-m", "ruff", "format", "--check", "."],
    ["-c", "from importlinter.cli import lint_imports_command; lint_imports_command()", "--no-logo"],
    ["manage.py", "check", "--fail-level", "WARNING"],
    ["manage.py", "makemigrations", "--check", "--dry-run"],
    ["-m", "mypy"],
]


def main(words: list[str]) -> int:
    if not words or words[0] not in EXTRAS:
        print(__doc__)
        return 0 if words[:1] in (["-h"], ["--help"]) else 2
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"labsys needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    task, rest = words[0], words[1:]
    install(EXTRAS[task])
    if task == "check":
        return check()
    if task in ("test", "bench"):
        os.chdir(ROOT)
    commands = {
        "demo": ["-m", "labsys", "serve", "--demo"],
        "serve": ["-m", "labsys", "serve"],
        "test": ["-m", "pytest", *([] if rest else EVERYDAY_TESTS)],
        "bench": ["-m", "benchmarks.run"],
    }
    return hand_over([str(PYTHON), *commands[task], *rest])


def install(extras: list[str]) -> None:
    """Do nothing, and need no network, while the pins and the extras are those installed last time."""
    stamp = VENV / "labsys-installed.json"
    pins = fingerprint()
    try:
        installed = json.loads(stamp.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        installed = {}
    present = installed["extras"] if installed.get("pins") == pins and PYTHON.exists() else None
    if present is not None and set(extras) <= set(present):
        return
    extras = sorted({*extras, *(present or [])})
    print(f"Installing what labsys needs into {VENV}. This can take a few minutes.", flush=True)
    create_venv()
    target = f".[{','.join(extras)}]" if extras else "."
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--constraint", "constraints.txt", "--editable", target], cwd=ROOT):
        sys.exit("The installation failed: see pip's message above. It needs to reach a Python package index.")
    stamp.write_text(json.dumps({"pins": pins, "extras": extras}), encoding="utf-8")


def fingerprint() -> str:
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    constraints = (ROOT / "constraints.txt").read_text(encoding="utf-8")
    facts = [str(ROOT), project["dependencies"], project["optional-dependencies"], constraints]
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


def create_venv() -> None:
    if PYTHON.exists() and subprocess.run([str(PYTHON), "-m", "pip", "--version"], capture_output=True).returncode == 0:
        return
    try:
        venv.create(VENV, with_pip=True, clear=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Could not create {VENV}: {error}\nOn Debian and Ubuntu, install the python3-venv package first.")


def check() -> int:
    """Run every check, even after one fails, and away from any real laboratory."""
    with tempfile.TemporaryDirectory() as folder:
        clean = {name: value for name, value in os.environ.items() if not name.startswith("LABSYS_")}
        clean.update(LABSYS_DATA_DIR=folder, DATABASE_URL="", REDIS_URL="")
        failed = [words for words in CHECKS if subprocess.call([str(PYTHON), *words], cwd=ROOT, env=clean)]
    for words in failed:
        print("Failed: python", *words, file=sys.stderr)
    return 1 if failed else 0


def hand_over(command: list[str]) -> int:
    """Become the command, so that signals reach it. Windows cannot, and sends Ctrl+C to both processes."""
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
