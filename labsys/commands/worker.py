import argparse

from labsys import startup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    startup.add_folder_arguments(parser)
    parser.add_argument("--check", action="store_true", help="only say whether a worker on this machine is alive")


def run(arguments: argparse.Namespace) -> int:
    startup.require_redis("worker")
    with startup.opened(arguments):
        from labsys import workers

        return workers.check("worker") if arguments.check else workers.run_worker()
