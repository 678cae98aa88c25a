import json
from copy import deepcopy

import pytest

from tests.api_snapshot import SNAPSHOT, breaking_changes, without_prose

THING = {"$ref": "#/components/schemas/Thing"}
SMALL = {
    "paths": {
        "/things/": {
            "post": {
                "operationId": "things_create",
                "x-roles": ["analyst"],
                "parameters": [{"in": "query", "name": "search", "schema": {"type": "string"}}],
                "requestBody": {"content": {"application/json": {"schema": {"$ref": "#/components/schemas/New"}}}},
                "responses": {"201": {"headers": {"ETag": {}}, "content": {"application/json": {"schema": THING}}}},
            }
        }
    },
    "components": {
        "schemas": {
            "New": {"properties": {"name": {"type": "string", "maxLength": 9}, "kind": {"enum": ["a", "b"]}}},
            "Thing": {
                "properties": {
                    "size": {"type": "integer"},
                    "status": {"enum": ["on", "off"]},
                    "parts": {"type": "array", "items": THING},
                },
                "required": ["size"],
            },
        }
    },
}
POST, NEW, OUT = ("paths", "/things/", "post"), ("components", "schemas", "New"), ("components", "schemas", "Thing")


def changed(place, value):
    node = document = deepcopy(SMALL)
    for key in place[:-1]:
        node = node[key]
    if value is None:
        del node[place[-1]]
    else:
        node[place[-1]] = value
    return document


def test_nothing_that_was_released_is_broken(openapi):
    released = json.loads(SNAPSHOT.read_text(encoding="utf-8"))
    assert released["paths"]
    assert breaking_changes(released, openapi) == [], "If this is meant: python -m tests.api_snapshot"


@pytest.mark.parametrize(
    ("place", "value", "said"),
    [
        (POST, None, "it is gone"),
        ((*POST, "operationId"), "things_add", "operationId changed"),
        ((*POST, "x-roles"), ["supervisor"], "analyst may no longer"),
        ((*POST, "parameters"), [], "search in the query is gone"),
        ((*POST, "parameters", 0, "required"), True, "is now required"),
        ((*POST, "requestBody", "required"), True, "now needs a body"),
        ((*POST, "responses"), {"200": {}}, "answer 201 as application/json is gone"),
        ((*POST, "responses", "201", "headers"), None, "no longer has ETag"),
        ((*NEW, "required"), ["name"], "request.name is now required"),
        ((*NEW, "properties", "name"), None, "request.name is gone"),
        ((*NEW, "properties", "name", "type"), "integer", "changed its type"),
        ((*NEW, "properties", "name", "maxLength"), 8, "stricter maxLength"),
        ((*NEW, "properties", "kind", "enum"), ["a"], "takes fewer values"),
        ((*OUT, "properties", "size"), None, "201.size is gone"),
        ((*OUT, "properties", "size", "type"), "number", "changed its type"),
        ((*OUT, "properties", "size", "nullable"), True, "changed its type"),
        ((*OUT, "properties", "status", "enum"), ["on", "stopped"], "lost a value"),
        ((*OUT, "properties", "parts", "items"), {"type": "string"}, "parts[]"),
        ((*OUT, "required"), [], "may now be absent"),
    ],
)
def test_a_breaking_change_is_named(place, value, said):
    assert said in "\n".join(breaking_changes(SMALL, changed(place, value)))


@pytest.mark.parametrize(
    ("place", "value"),
    [
        (("paths", "/others/"), SMALL["paths"]["/things/"]),
        ((*POST, "x-roles"), ["analyst", "client"]),
        ((*NEW, "properties", "note"), {"type": "string"}),
        ((*NEW, "properties", "name", "maxLength"), 10),
        ((*NEW, "properties", "name", "nullable"), True),
        ((*NEW, "properties", "kind", "enum"), ["a", "b", "c"]),
        ((*OUT, "properties", "colour"), {"type": "string"}),
        ((*OUT, "properties", "status", "enum"), ["on", "off", "idle"]),
        ((*OUT, "required"), ["size", "status"]),
    ],
)
def test_an_addition_breaks_nothing(place, value):
    assert breaking_changes(SMALL, changed(place, value)) == []


def test_a_field_that_is_named_like_prose_stays_in_the_snapshot():
    schema = {"title": "Work", "properties": {"description": {"type": "string", "description": "What was done."}}}
    assert without_prose(schema) == {"properties": {"description": {"type": "string"}}}
