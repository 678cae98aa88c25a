"""The `labsys` command. Only the chosen sub-command is imported, so that those without a database start quickly."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from gcsulfur.errors import InputError
from labsys import __version__

_COMMANDS = {
    "serve": "Serve the laboratory",
    "worker": "Run a worker for a laboratory that uses Redis",
    "beat": "Run the scheduler on its own, for a server started with --no-beat",
    "token": "Print a new API token for a user",
    "audit": "Verify the audit trail and the stored files",
    "backup": "Copy the database and files into one archive",
    "restore": "Fill an empty installation from a backup",
    "watch": "Upload an instrument's exports as they appear",
    "inspect": "Read and integrate an instrument file",
    "evaluate": "Compute a run file's results and checks",
    "verify": "Recompute a certificate from its evidence bundle",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(prog="labsys", description="Trace sulfur in fuels, from sample to certificate.")
    parser.add_argument("--version", action="version", version=f"labsys {__version__}")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if words[:1] == [name]:
            command = import_module(f"labsys.commands.{name}")
            command.add_arguments(subparser)
            subparser.set_defaults(run=command.run)
    arguments = parser.parse_args(words)
    try:
        return int(arguments.run(arguments))
    except InputError as error:
        print("labsys: " + " ".join(str(error).splitlines()), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
