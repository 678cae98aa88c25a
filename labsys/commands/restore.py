import argparse
import sys
from pathlib import Path

from labsys import data_folder, startup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="an archive written by `labsys backup`")
    startup.add_folder_arguments(parser)
    parser.add_argument(
        "--skip-numbers",
        type=_count,
        default=0,
        metavar="N",
        help="leave the next N numbers of every series unused, if the lab gave some out after the backup",
    )
    parser.add_argument(
        "--accept-problems", action="store_true", help="keep the restored lab even if its audit trail does not verify"
    )


def run(arguments: argparse.Namespace) -> int:
    with startup.opened(arguments, create=True), data_folder.held(data_folder.locate()):
        from labsys.backups.restoring import restore_backup

        summary = restore_backup(
            arguments.file, skip_numbers=arguments.skip_numbers, accept_problems=arguments.accept_problems
        )
    for problem in summary.problems:
        print(problem, file=sys.stderr)
    verdict = "The audit trail has the problems listed above." if summary.problems else "The audit trail is intact."
    print(f"Restored {summary.rows:,} rows and {summary.files:,} files, as they were at {summary.taken_at}. {verdict}")
    return 1 if summary.problems else 0


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) > 100_000:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0 to 100000")
    return int(text)
