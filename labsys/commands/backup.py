import argparse
import sys
from pathlib import Path

from labsys import startup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the archive to write, such as lab.tar.gz")
    startup.add_folder_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    with startup.opened(arguments):
        from labsys.backups.writing import write_backup

        summary = write_backup(arguments.file)
    for problem in summary.problems:
        print(problem, file=sys.stderr)
    print(f"Backed up {summary.rows:,} rows and {summary.files:,} files to {arguments.file}.")
    return 1 if summary.problems else 0
