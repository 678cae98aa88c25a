import argparse

from labsys import startup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", nargs="?", choices=["verify"], default="verify")
    startup.add_folder_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    with startup.opened(arguments):
        from apps.core import audit
        from apps.core.models import AuditEvent, StoredFile
        from labsys import database

        database.require_laboratory()
        problems = 0
        with database.snapshot():
            for problem in audit.verify():
                problems += 1
                print(problem)
            checked = f"{AuditEvent.objects.count():,} events and {StoredFile.objects.count():,} files"
    print(
        f"Problems found in {checked}: {problems}." if problems else f"The audit trail is intact: {checked} verified."
    )
    return 1 if problems else 0
