"""What every command that opens a laboratory does first. Django is imported only once the folder is settled."""

import argparse
import os
from collections.abc import Iterator
from contextlib import contextmanager

from gcsulfur.errors import InputError
from labsys import data_folder


def add_folder_arguments(parser: argparse.ArgumentParser, demo_help: str = "use the demo lab's data folder") -> None:
    parser.add_argument("--data-dir", metavar="FOLDER", help="the data folder (default: LABSYS_DATA_DIR, or your own)")
    parser.add_argument("--demo", action="store_true", help=demo_help)


def require_redis(command: str) -> None:
    if not os.environ.get("REDIS_URL", "").strip():
        raise InputError(f"`labsys {command}` needs REDIS_URL. Without Redis, `labsys serve` does this work itself.")


@contextmanager
def opened(arguments: argparse.Namespace, *, create: bool = False) -> Iterator[None]:
    """Set Django up on the chosen data folder, and turn faults of the installation into one-line messages."""
    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.db import DatabaseError, connections

    _choose_folder(arguments, create=create)
    os.environ["DJANGO_SETTINGS_MODULE"] = "labsys.settings"
    try:
        django.setup()
    except ImproperlyConfigured as error:
        raise InputError(str(error)) from error
    try:
        yield
    except DatabaseError as error:
        raise InputError(f"The database cannot be used: {' '.join(str(error).split())}") from error
    finally:
        connections.close_all()


def _choose_folder(arguments: argparse.Namespace, *, create: bool) -> None:
    if arguments.data_dir:
        os.environ["LABSYS_DATA_DIR"] = arguments.data_dir
    folder = data_folder.locate(demo=arguments.demo)
    if not (create or os.environ.get("DATABASE_URL") or os.path.isfile(folder / data_folder.SQLITE_NAME)):
        hint = "Start one with `labsys serve`, or name another folder with --data-dir."
        if os.path.isfile(data_folder.locate(demo=True) / data_folder.SQLITE_NAME):
            hint = "For the demo lab, add --demo."
        raise InputError(f"There is no laboratory in {folder}. {hint}")
    data_folder.prepare(folder)
    os.environ["LABSYS_DATA_DIR"] = str(folder)
