from django.utils.translation import gettext_lazy as _

from apps.core.roles import EVERYONE
from apps.core.web.declarations import Query, Section
from apps.core.web.registry import register
from apps.dashboard.finding import find_everything
from apps.dashboard.home import home_of
from apps.dashboard.serializers import HomeOutput, SearchInput, SearchOutput

register(
    Section(
        path="home",
        title=_("Home"),
        readers=EVERYONE,
        queries=[Query("", _("Home"), home_of, output=HomeOutput, template="dashboard/home.html", on_list=True)],
    )
)

register(
    Section(
        path="search",
        title=_("Search"),
        readers=EVERYONE,
        queries=[
            Query(
                "",
                _("Search"),
                find_everything,
                input=SearchInput,
                output=SearchOutput,
                template="dashboard/search.html",
                on_list=True,
                then=lambda found: found.exact.get_absolute_url() if found.exact else "",
            )
        ],
    )
)
