from django.contrib.auth.decorators import login_not_required
from django.urls import URLPattern, URLResolver, include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from apps.core.web import error_pages
from apps.core.web.urls import api_patterns, front_page, page_patterns

_api: list[URLPattern | URLResolver] = [
    path("schema/", login_not_required(SpectacularAPIView.as_view()), name="schema"),
    path("docs/", login_not_required(SpectacularSwaggerSplitView.as_view(url_name="api:schema")), name="docs"),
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
