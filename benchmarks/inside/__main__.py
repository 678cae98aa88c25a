"""`python -m benchmarks.inside MODULE.FUNCTION JSON` calls a function with those keywords, and prints its result."""

import argparse
import json
import sys
from importlib import import_module

from labsys import startup


def main(dotted: str, keywords: str) -> None:
    with startup.opened(argparse.Namespace(data_dir=None, demo=False), create=True):
        from django.conf import settings

        settings.JOBS_INLINE = True
        module, name = dotted.split(".")
        print(json.dumps(getattr(import_module(f"benchmarks.inside.{module}"), name)(**json.loads(keywords))))


if __name__ == "__main__":
    main(*sys.argv[1:])
