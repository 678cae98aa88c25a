import re
import shutil
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import run
from tests.processes import ROOT


@pytest.fixture
def pip_calls(monkeypatch, tmp_path):
    """A copy of the project in which pip is only recorded."""
    for name in ("pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    calls = []
    for name, value in {"ROOT": tmp_path, "VENV": tmp_path, "PYTHON": tmp_path / "python"}.items():
        monkeypatch.setattr(run, name, value)
    monkeypatch.setattr(run, "create_venv", run.PYTHON.touch)
    monkeypatch.setattr(run.subprocess, "call", lambda command, cwd: calls.append(command[-1]))
    return calls


def test_it_installs_again_only_for_new_extras_or_changed_pins(pip_calls, tmp_path):
    for extras in ([], [], ["test"], [], ["test"]):
        run.install(extras)
    assert pip_calls == [".", ".[test]"]
    (tmp_path / "constraints.txt").write_text("django==5.2.1\n")
    run.install([])
    assert len(pip_calls) == 3


def test_a_failed_installation_is_not_remembered_as_done(pip_calls, monkeypatch):
    monkeypatch.setattr(run.subprocess, "call", lambda command, cwd: 1)
    for _attempt in range(2):
        with pytest.raises(SystemExit, match="installation failed"):
            run.install([])


def test_further_arguments_are_passed_on(pip_calls, monkeypatch):
    monkeypatch.setattr(run, "hand_over", lambda command: command[1:])
    assert run.main(["demo", "--port", "0"]) == ["-m", "labsys", "serve", "--demo", "--port", "0"]


def test_an_unknown_task_gets_the_list_of_tasks(capsys):
    assert run.main(["start"]) == 2
    assert "python run.py demo" in capsys.readouterr().out


def test_every_dependency_is_pinned_by_name_and_version_only():
    lines = [line for line in (ROOT / "constraints.txt").read_text().splitlines() if not line.startswith("#")]
    assert [line for line in lines if not re.fullmatch(r"[\w.-]+==[\w.]+", line)] == []
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    wanted = {canonicalize_name(Requirement(line).name) for group in groups for line in group}
    unpinned = wanted - {canonicalize_name(line.split("==")[0]) for line in lines} - {"labsys"}
    assert unpinned == set(), "Run `python .ci/pin.py` to write constraints.txt again"
