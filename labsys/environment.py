"""Turns environment variables into the settings that differ between installations (see docs/operations.md)."""

import re
import secrets
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import environ
from django.conf import global_settings
from django.core.exceptions import ImproperlyConfigured

from labsys.data_folder import SQLITE_NAME, read_secret_key

env = environ.Env()

_ORIGIN = re.compile(r"https?://([\w.-]+|\[[0-9a-fA-F:]+\])(:\d{1,5})?")
_SQLITE_OPTIONS = {
    # A deferred transaction that later writes fails at once when another is writing; an immediate one waits its turn.
    "transaction_mode": "IMMEDIATE",
    "timeout": 30,
    # A list's statement takes some 30 kB, and each of the server's threads keeps its own.
    "cached_statements": 128,
    # Without recursive triggers, INSERT OR REPLACE would pass the append-only triggers.
    "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA recursive_triggers=ON",
}


def text(name: str, default: str = "") -> str:
    """A variable that is set but empty, as Compose passes an unset one, counts as absent."""
    return env.ENVIRON.get(name, "").strip() or default


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def whole_number(name: str, default: int) -> int:
    value = text(name, str(default))
    if not value.isdecimal():
        raise ImproperlyConfigured(f"{name} must be a whole number, not {value!r}.")
    return int(value)


def flag(name: str, default: bool = False) -> bool:
    value = text(name, str(default)).lower()
    if value not in {"1", "true", "yes", "on", "0", "false", "no", "off"}:
        raise ImproperlyConfigured(f"{name} must be true or false, not {value!r}.")
    return value in {"1", "true", "yes", "on"}


def language() -> str:
    code = text("LABSYS_LANGUAGE", "en").lower().replace("_", "-")
    if code not in dict(global_settings.LANGUAGES):
        raise ImproperlyConfigured(f"LABSYS_LANGUAGE must be a language's code, such as de or pt-br, not {code!r}.")
    return code


def secret_key(data_dir: Path) -> str:
    """Before the data folder exists, as when only asking for help, any key will do."""
    key = text("LABSYS_SECRET_KEY") or read_secret_key(data_dir) or secrets.token_urlsafe(50)
    if len(key) < 32:
        raise ImproperlyConfigured("LABSYS_SECRET_KEY must be at least 32 random characters; 50 or more is better.")
    return key


def base_url() -> str:
    url = text("LABSYS_BASE_URL", "http://127.0.0.1:8000").rstrip("/")
    if not _ORIGIN.fullmatch(url):
        raise ImproperlyConfigured(f"LABSYS_BASE_URL must look like https://lims.example.org, not {url!r}.")
    return url


def database(data_dir: Path) -> dict[str, Any]:
    persistent = {"CONN_MAX_AGE": None, "CONN_HEALTH_CHECKS": True}
    url = text("DATABASE_URL")
    if not url:
        name = str(data_dir / SQLITE_NAME)
        return {"ENGINE": "django.db.backends.sqlite3", "NAME": name, "OPTIONS": dict(_SQLITE_OPTIONS), **persistent}
    if not url.startswith(("postgres://", "postgresql://")):
        raise ImproperlyConfigured("DATABASE_URL must start with postgresql://. Leave it unset to use SQLite.")
    config = env.db_url_config(url)
    return {**persistent, **config, "OPTIONS": {"connect_timeout": 5, **config.get("OPTIONS", {})}}


def redis_url() -> str:
    url = text("REDIS_URL")
    if url and not url.startswith(("redis://", "rediss://")):
        raise ImproperlyConfigured("REDIS_URL must start with redis:// or rediss://.")
    return url


def file_storage(data_dir: Path) -> dict[str, Any]:
    bucket = text("LABSYS_S3_BUCKET")
    if not bucket:
        return {"BACKEND": "django.core.files.storage.FileSystemStorage", "OPTIONS": {"location": data_dir / "files"}}
    if not (find_spec("storages") and find_spec("boto3")):
        raise ImproperlyConfigured("LABSYS_S3_BUCKET is set, but S3 support is not installed: install labsys[s3].")
    return {
        "BACKEND": "storages.backends.s3.S3Storage",
        "OPTIONS": {
            "bucket_name": bucket,
            "location": text("LABSYS_S3_PREFIX"),
            "endpoint_url": text("LABSYS_S3_ENDPOINT_URL") or None,
            "region_name": text("LABSYS_S3_REGION") or None,
            "access_key": text("LABSYS_S3_ACCESS_KEY") or None,
            "secret_key": text("LABSYS_S3_SECRET_KEY") or None,
            "max_memory_size": 8 * 2**20,
        },
    }


def mail() -> dict[str, Any]:
    url = text("LABSYS_EMAIL_URL")
    if not url:
        return {"EMAIL_BACKEND": "django.core.mail.backends.dummy.EmailBackend"}
    if not url.startswith(("smtp://", "smtp+tls://", "smtp+ssl://")):
        raise ImproperlyConfigured("LABSYS_EMAIL_URL must start with smtp://, smtp+tls:// or smtp+ssl://.")
    return dict(env.email_url_config(url))


def webhook_hosts() -> list[str]:
    """Each with its scheme, which is https unless it is given."""
    hosts = [(host if "://" in host else f"https://{host}").rstrip("/") for host in words("LABSYS_WEBHOOK_HOSTS")]
    for host in hosts:
        if not (host.isascii() and _ORIGIN.fullmatch(host)):
            example = "erp.example.org or http://10.0.0.5:8080"
            raise ImproperlyConfigured(f"Each of LABSYS_WEBHOOK_HOSTS must look like {example}, not {host!r}.")
    return hosts
