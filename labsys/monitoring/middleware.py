"""Probes are answered here, ahead of the host check and the redirect to https, as they come by a private address."""

import hmac
import logging
import secrets
import time
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseNotAllowed, JsonResponse
from prometheus_client import CONTENT_TYPE_LATEST

from labsys.monitoring import metrics, readiness

_logger = logging.getLogger("labsys.requests")
_METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}


def _health(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"status": "ok"})


def _readiness(request: HttpRequest) -> HttpResponse:
    components = readiness.components()
    ready = all(components.values())
    checks = {name: "ok" if working else "unavailable" for name, working in components.items()}
    return JsonResponse({"status": "ok" if ready else "unavailable", "checks": checks}, status=200 if ready else 503)


def _metrics(request: HttpRequest) -> HttpResponse:
    if settings.METRICS_TOKEN:
        given = request.headers.get("Authorization", "")
        allowed = hmac.compare_digest(given.encode(), f"Bearer {settings.METRICS_TOKEN}".encode())
    else:
        allowed = request.META.get("REMOTE_ADDR") in {"127.0.0.1", "::1"} and not settings.BEHIND_TLS_PROXY
    if not allowed:
        message = "Send LABSYS_METRICS_TOKEN as a bearer token.\n"
        return HttpResponse(message, status=401, content_type="text/plain", headers={"WWW-Authenticate": "Bearer"})
    return HttpResponse(metrics.exposition(), content_type=CONTENT_TYPE_LATEST)


_PROBES = {"/healthz": _health, "/readyz": _readiness, "/metrics": _metrics}


class MonitoringMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        probe = _PROBES.get(request.path_info.removesuffix("/"))
        if probe is None:
            return self._observed(request)
        response = probe(request) if request.method in {"GET", "HEAD"} else HttpResponseNotAllowed(["GET", "HEAD"])
        response["Cache-Control"] = "no-store"
        response["Content-Length"] = len(response.content)
        return response

    def _observed(self, request: HttpRequest) -> HttpResponseBase:
        started = time.perf_counter()
        response = self.get_response(request)
        seconds = time.perf_counter() - started
        # The route's pattern, never its path: some paths hold one-time secrets, and metrics need few labels.
        route = f"/{request.resolver_match.route}" if request.resolver_match else "other"
        method = request.method if request.method in _METHODS else "other"
        metrics.count_request(method, route, response.status_code, seconds)
        response["X-Request-ID"] = request_id = secrets.token_hex(8)
        fields = {
            "request_id": request_id,
            "method": method,
            "route": route,
            "status_code": response.status_code,
            "duration_ms": round(seconds * 1000, 1),
        }
        _logger.info("%s %s %s", method, route, response.status_code, extra=fields)
        return response
