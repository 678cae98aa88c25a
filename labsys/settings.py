"""Django settings. Importing them writes nothing: `labsys.data_folder.prepare` makes the data folder."""

from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from csp.constants import NONE, SELF

from labsys import data_folder, environment, logs

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
_ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

DATA_DIR = data_folder.locate()
BASE_URL = environment.base_url()
DEBUG = environment.flag("LABSYS_DEBUG")
SECRET_KEY = environment.secret_key(DATA_DIR)

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "csp",
    "labsys",
    "apps.core",
    "apps.accounts",
    "apps.clients",
    "apps.instruments",
    "apps.methods",
    "apps.samples",
    "apps.standards",
    "apps.chromatograms",
    "apps.calibrations",
    "apps.runs",
    "apps.quality",
    "apps.certificates",
    "apps.connections",
    "apps.dashboard",
]

MIDDLEWARE = [
    "labsys.monitoring.middleware.MonitoringMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "apps.accounts.middleware.LaboratoryMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
]

ROOT_URLCONF = "labsys.urls"
WSGI_APPLICATION = "labsys.wsgi.application"

# With no loaders named, Django caches compiled templates.
TEMPLATES: list[dict[str, Any]] = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "apps.core.templatetags.lab"],
        },
    }
]

LANGUAGE_CODE = environment.language()
LOCALE_PATHS = [DATA_DIR / "locale", _ASSETS / "locale"]
TIME_ZONE = "UTC"
USE_TZ = True

# Sign-in

AUTH_USER_MODEL = "accounts.User"
LOGIN_URL = "sign-in"
SESSION_EXPIRE_AT_BROWSER_CLOSE = True
CSRF_FAILURE_VIEW = "apps.core.web.error_pages.expired_form"
PASSWORD_HASHERS = ["apps.accounts.hashing.PasswordHasher", "django.contrib.auth.hashers.PBKDF2PasswordHasher"]
_VALIDATORS = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATORS}.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": f"{_VALIDATORS}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.UserAttributeSimilarityValidator"},
]
OIDC_ISSUER = environment.text("LABSYS_OIDC_ISSUER")
OIDC_CLIENT_ID = environment.text("LABSYS_OIDC_CLIENT_ID")
OIDC_CLIENT_SECRET = environment.text("LABSYS_OIDC_CLIENT_SECRET")
OIDC_TRUST_EMAIL = environment.flag("LABSYS_OIDC_TRUST_EMAIL")

# API

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_SCHEMA_CLASS": "apps.core.web.schema.Schema",
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "apps.accounts.authentication.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser", "rest_framework.parsers.MultiPartParser"],
    "DEFAULT_THROTTLE_CLASSES": ["rest_framework.throttling.UserRateThrottle"],
    "DEFAULT_THROTTLE_RATES": {"user": f"{environment.whole_number('LABSYS_API_REQUESTS_PER_MINUTE', 3000)}/min"},
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "apps.core.web.errors.handle_api_exception",
    "URL_FORMAT_OVERRIDE": None,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "labsys",
    "VERSION": "1",
    "COMPONENT_SPLIT_REQUEST": True,
    "GET_LIB_DOC_EXCLUDES": "apps.core.web.reference.undescriptive_classes",
    # Without the usual hook, choices stay beside their field, where two records' `status` cannot collide.
    "POSTPROCESSING_HOOKS": ["apps.core.web.reference.complete"],
    "AUTHENTICATION_WHITELIST": ["apps.accounts.authentication.BearerAuthentication"],
}

# Database and files

DATABASES = {"default": environment.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
STORAGES = {
    "default": environment.file_storage(DATA_DIR),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

STATIC_URL = "/static/"
STATICFILES_DIRS = [_ASSETS / "static"]
WHITENOISE_USE_FINDERS = True

MAX_REQUEST_BYTES = 1024 * 2**20
DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000
DATA_UPLOAD_MAX_NUMBER_FILES = 500

# Jobs

REDIS_URL = environment.redis_url()
JOBS_INLINE = False
JOB_LEASE_SECONDS = environment.whole_number("LABSYS_JOB_LEASE_SECONDS", 120)

# Mail and webhooks

WEBHOOK_HOSTS = environment.webhook_hosts()
EMAIL_ENABLED = bool(environment.text("LABSYS_EMAIL_URL"))
globals().update(environment.mail())
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = environment.text("LABSYS_EMAIL_FROM", f"labsys@{urlsplit(BASE_URL).hostname}")

# Security. An https address means that a proxy in front ends TLS.

BEHIND_TLS_PROXY = BASE_URL.startswith("https://")
TRUSTED_PROXY = environment.text("LABSYS_TRUSTED_PROXY", "127.0.0.1")
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", urlsplit(BASE_URL).hostname or ""]
ALLOWED_HOSTS += environment.words("LABSYS_ALLOWED_HOSTS")
CSRF_TRUSTED_ORIGINS = [BASE_URL]
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if BEHIND_TLS_PROXY else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = BEHIND_TLS_PROXY
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if BEHIND_TLS_PROXY else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = BEHIND_TLS_PROXY
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

# Sealing certificates
SEAL_FILE = environment.text("LABSYS_SEAL_FILE")
SEAL_PASSWORD = environment.text("LABSYS_SEAL_PASSWORD")

# Monitoring

METRICS_TOKEN = environment.text("LABSYS_METRICS_TOKEN")
LOGGING = logs.configuration()
