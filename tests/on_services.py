"""`python -m tests.on_services [pytest arguments]` runs the tests on a throw-away PostgreSQL and Redis."""

import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack

from tests.processes import ROOT, Postgres, Redis


def main(words):
    with ExitStack() as stack:
        postgres = Postgres()
        stack.callback(postgres.close)
        redis = Redis(stack.enter_context(tempfile.TemporaryDirectory()))
        stack.callback(redis.stop)
        env = os.environ | {"DATABASE_URL": postgres.new_database(), "REDIS_URL": redis.url}
        return subprocess.call([sys.executable, "-m", "pytest", *words], cwd=ROOT, env=env)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
