"""Building and reopening the demo lab for `labsys serve --demo`."""

import secrets
from pathlib import Path

from django.conf import settings
from django.contrib.auth.hashers import make_password

from apps.accounts.models import User
from apps.core import audit
from apps.core.transactions import exclusive
from apps.dashboard.demo import USERNAMES, build_demo
from gcsulfur.errors import InputError
from labsys import database, environment


def refuse_real_laboratory() -> None:
    if not database.holds_a_laboratory():
        return
    laboratories = database.stored_models().get_model("accounts", "Laboratory").objects
    if not laboratories.filter(is_demo=True).exists():
        place = "The database at DATABASE_URL" if environment.text("DATABASE_URL") else str(settings.DATA_DIR)
        raise InputError(f"{place} holds a real laboratory, so the demo will not use it. Leave out --demo to serve it.")


def prepare() -> list[str]:
    """Build the demo unless it is there, and say how to sign in."""
    files_folder = settings.DATA_DIR / "demo-files"
    password_file = settings.DATA_DIR / "demo-password"
    previous = password_file.read_text(encoding="utf-8") if password_file.exists() else ""
    chosen = environment.text("LABSYS_DEMO_PASSWORD")
    password = chosen or previous or "-".join(secrets.token_hex(2) for _ in range(3))
    if not database.holds_a_laboratory():
        _build(password, files_folder)
    elif password != previous:
        _set_passwords(password)
    password_file.touch(mode=0o600)
    password_file.write_text(password, encoding="utf-8")
    return [
        f"This is a demo lab with simulated data. Sign in as {', '.join(USERNAMES[:-1])} or {USERNAMES[-1]}.",
        f"Password: {'the value of LABSYS_DEMO_PASSWORD' if chosen else password}",
        *([f"Files to try uploading: {files_folder}"] if files_folder.is_dir() else []),
    ]


def _build(password: str, files_folder: Path) -> None:
    print("Building the demo lab from simulated chromatograms. This is done only once.", flush=True)
    files_folder.mkdir(exist_ok=True)
    settings.JOBS_INLINE = True
    try:
        with database.unfinished("demo"):
            build_demo(password=password, files_folder=files_folder)
    finally:
        settings.JOBS_INLINE = False


def _set_passwords(password: str) -> None:
    hashed = make_password(password)
    with exclusive():
        users = list(User.objects.filter(username__in=USERNAMES))
        for user in users:
            user.password = hashed
            user.save(update_fields=["password"])
        audit.log(None, "user.password_reset", "Set the demo users' password", users)
