"""Write constraints.txt from the versions installed here, for all that pyproject.toml needs and nothing else.

After adding or upgrading a library in .venv, run: .venv/bin/python .ci/pin.py
"""

import tomllib
from importlib.metadata import distribution
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parent.parent


def installed_versions(requirements: list[Requirement]) -> dict[str, str]:
    versions: dict[str, str] = {}
    seen: set[tuple[str, str]] = set()
    while requirements:
        requirement = requirements.pop()
        name = canonicalize_name(requirement.name)
        for extra in ("", *requirement.extras):
            if name == "labsys" or (name, extra) in seen:
                continue
            seen.add((name, extra))
            installed = distribution(name)
            versions[name] = installed.version
            needs = map(Requirement, installed.requires or ())
            requirements += [need for need in needs if not need.marker or need.marker.evaluate({"extra": extra})]
    return versions


if __name__ == "__main__":
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    pins = installed_versions([Requirement(line) for group in groups for line in group])
    lines = [
        "# The tested versions. Written by .ci/pin.py.",
        *(f"{n}=={pins[n]}" for n in sorted(pins)),
    ]
    (ROOT / "constraints.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
