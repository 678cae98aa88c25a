from django.urls import URLPattern, URLResolver, include, path

from apps.core.web import error_pages, reference
from apps.core.web.urls import api_patterns, front_page, page_patterns

_api: list[URLPattern | URLResolver] = [
    path("schema/", reference.schema, name="schema"),
    path("docs/", reference.page, name="docs"),
    *api_patterns(),
]

urlpatterns = [
    front_page("home"),
    path("", include("apps.accounts.urls")),
    path("", include("apps.certificates.urls")),
    path("api/v1/", include((_api, "api"))),
    *page_patterns(),
]

handler400 = error_pages.bad_request
handler403 = error_pages.forbidden
handler404 = error_pages.missing
handler500 = error_pages.server_error
