"""The product's settings, pointed at a throw-away data folder. Only DATABASE_URL and REDIS_URL are inherited."""

import atexit
import os
import shutil
import tempfile

for _name in [name for name in os.environ if name.startswith("LABSYS_") and name != "LABSYS_SHARED"]:
    del os.environ[_name]
os.environ["LABSYS_DATA_DIR"] = tempfile.mkdtemp(prefix="labsys-tests-")
atexit.register(shutil.rmtree, os.environ["LABSYS_DATA_DIR"], ignore_errors=True)

from labsys.settings import *  # noqa: E402, F403
from labsys.settings import DATA_DIR, DATABASES  # noqa: E402

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, so that threads share it; and no waiting for the disk, as it need not outlive a power cut.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "tests.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
JOBS_INLINE = True
# Spares each test client a scan of the static files.
WHITENOISE_AUTOREFRESH = True
