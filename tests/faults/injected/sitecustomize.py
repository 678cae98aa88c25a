"""The processes' side of tests/faults/gates.py. Python runs this at start-up, as its folder is on their PYTHONPATH."""

import json
import os
import time
import traceback
from pathlib import Path

from django.db.backends.signals import connection_created


def wait_at_gates(execute, sql, params, many, context):
    result = execute(sql, params, many, context)
    for armed in Path("gates").glob("*.armed"):
        held = armed.with_suffix(".held")
        try:
            words, within = json.loads(armed.read_text())
            if words not in sql or within not in {frame.f_code.co_name for frame, _ in traceback.walk_stack(None)}:
                continue
            # Only one thread of one process can win this.
            armed.rename(held)
        except FileNotFoundError:
            continue
        armed.with_suffix(f".pid{os.getpid()}").touch()
        while held.exists():
            time.sleep(0.02)
    return result


def watch(connection, **_):
    if wait_at_gates not in connection.execute_wrappers:
        connection.execute_wrappers.append(wait_at_gates)


connection_created.connect(watch)
