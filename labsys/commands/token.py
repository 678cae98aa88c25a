import argparse

from gcsulfur.errors import InputError
from labsys import startup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("username", metavar="USERNAME")
    startup.add_folder_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    with startup.opened(arguments):
        from apps.accounts.services import issue_token_for
        from apps.core.refusals import Refusal
        from labsys import database

        database.require_laboratory()
        try:
            print(issue_token_for(arguments.username))
        except Refusal as refusal:
            raise InputError(str(refusal)) from refusal
    return 0
