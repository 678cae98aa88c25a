import re

from tests.processes import DEMO_PASSWORD, ROOT


def test_the_guides_examples_run_from_top_to_bottom(demo_installation):
    lab = demo_installation
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/api.md").read_text(encoding="utf-8"), re.DOTALL)
    (lab.folder / "guide.py").write_text("\n".join(blocks), encoding="utf-8")
    server = lab.serve("--demo")
    done = lab.run_python(
        "guide.py",
        LABSYS_URL=server.url,
        NO_PROXY="127.0.0.1",
        SUPERVISOR_PASSWORD=DEMO_PASSWORD,
        DEMO_FILES=str(lab.data_dir / "demo-files"),
        **{f"{name.upper()}_TOKEN": lab.token(name) for name in ("analyst", "supervisor", "admin")},
    )
    assert len(blocks) > 10
    assert done.returncode == 0, done.stderr
