"""The demo lab: some months of simulated work, done through the real services."""

from pathlib import Path

from apps.core import clock
from apps.dashboard.demo import _corrections, _desk, _methods, _routine, _store, _today
from apps.dashboard.demo._founding import USERNAMES, found_laboratory
from apps.dashboard.demo._lab import DemoLab
from apps.dashboard.demo._timeline import live_through

__all__ = ["USERNAMES", "DemoLab", "build_demo", "found_laboratory", "live_through"]


def build_demo(*, password: str, files_folder: Path) -> None:
    """Fill an empty database, and write files to try uploading into a folder that exists."""
    lab = found_laboratory(password, now=clock.now())
    with lab.laboratory.in_effect():
        live_through(
            *(
                story(lab)
                for part in (_store, _desk, _routine, _methods, _corrections, _today)
                for story in part.STORIES
            ),
            _today.run_waiting_for_files(lab, files_folder),
        )
