from apps.core.web.navigation import menu_for


def in_view(user, path="/"):
    return [link.title for group in menu_for(user, path) if group.is_open or not group.heading for link in group.links]


def test_each_role_has_its_own_work_in_view(make_user):
    assert in_view(make_user("outsider", "client")) == ["Samples", "Deliveries", "Certificates"]
    desk, bench, boss = (in_view(make_user(f"a-{role}", role)) for role in ("reception", "analyst", "supervisor"))
    assert "Samples" in desk and not {"Runs", "Standards", "Users"} & set(desk)
    assert {"Runs", "Standards"} <= set(bench) and "Review" not in bench
    assert {"Review", "Control charts"} <= set(boss)


def test_the_group_of_the_page_in_view_is_open(make_user):
    assert "Standards" in in_view(make_user("desk", "reception"), "/instruments/3/")
