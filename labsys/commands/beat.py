import argparse

from labsys import startup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    startup.add_folder_arguments(parser)
    parser.add_argument("--check", action="store_true", help="only say whether a scheduler on this machine is alive")


def run(arguments: argparse.Namespace) -> int:
    startup.require_redis("beat")
    with startup.opened(arguments):
        from labsys import workers

        return workers.check("beat") if arguments.check else workers.run_beat()
