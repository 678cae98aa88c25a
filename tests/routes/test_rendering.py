"""Every page and every reading route of the demo lab answers, and writes nothing."""

import pytest

from tests.routes.performing import CannotPerform, observed, perform
from tests.routes.url_table import served
from tests.routes.visitors import rolled_back
from tests.routes.who_may import WHO_MAY

_WHAT_SHAPES_A_PAGE = ("status", "method", "kind_of_standard", "role", "quantity", "verdict", "is_active")


def one_of_each_sort(resource, user):
    sorts = {}
    for record in resource.visible_to(user).order_by("pk"):
        sorts[tuple(str(getattr(record, name, "")) for name in _WHAT_SHAPES_A_PAGE)] = record
    return list(sorts.values())


@pytest.mark.parametrize("name", ["reception", "analyst", "supervisor", "admin", "client"])
def test_every_record_page_shows_every_sort_of_record(people, name):
    visitor, faults = people[name], []
    for route in served("GET"):
        if route.name.endswith(":detail") and name in WHO_MAY[route.name] and (name == "admin" or not route.is_api):
            for record in one_of_each_sort(route.section, visitor.user):
                shown = observed(visitor, route, record)
                if shown.response.status_code != 200 or shown.writes:
                    faults.append(f"{route} {record}: {shown.response.status_code} {shown.writes[:1]}")
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("name", ["reception", "analyst", "supervisor", "admin", "client"])
def test_every_list_form_report_and_download_is_given(people, name):
    faults = []
    for route in served("GET"):
        if not route.section or route.name.endswith(":detail") or name not in WHO_MAY[route.name]:
            continue
        try:
            with rolled_back():
                shown = perform(route, people, name)
        except CannotPerform as error:
            faults.append(f"Cannot get {error}")
        else:
            if shown.writes:
                faults.append(f"{route} wrote {shown.writes[0]}")
    assert not faults, "\n".join(faults)
