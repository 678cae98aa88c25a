from apps.core import audit
from apps.core.web.declarations import Resource
from apps.core.web.registry import sections


def test_no_input_is_named_like_the_person_asking_or_the_record_asked_about():
    for section in sections():
        for route in (*section.actions, *section.queries):
            taken = {"actor", section.argument} if isinstance(section, Resource) and route.needs_record else {"actor"}
            fields = route.input(context={"actor": None, "record": None}).fields
            assert not taken & set(fields), f"{section.path} {route.name}"


def test_the_trail_is_exported_for_one_user(api, administrator, analyst):
    audit.log(analyst, "thing.done", "By the analyst")
    audit.log(administrator, "thing.done", "By the administrator")
    exported = b"".join(api(administrator).get("/api/v1/audit-events/export/?actor=analyst").streaming_content)
    assert (b"By the analyst" in exported, b"By the administrator" in exported) == (True, False)
