"""The released API, kept so that no change breaks a client. Refresh it with: python -m tests.api_snapshot

Additions need no refresh, but are protected only after one.
"""

import json
import os
from pathlib import Path

SNAPSHOT = Path(__file__).parent / "api" / "openapi.json"
_PROSE = {"description", "summary", "title", "example", "examples", "x-spec-enum-id"}
_UPPER_LIMITS = ("maximum", "maxLength", "maxItems")
_LOWER_LIMITS = ("minimum", "minLength", "minItems")
_ANY = {"boolean", "integer", "number", "string", "array", "object", "null"}


def without_prose(node, names=False):
    if isinstance(node, list):
        return [without_prose(item) for item in node]
    if not isinstance(node, dict):
        return node
    kept = {key: value for key, value in node.items() if names or key not in _PROSE}
    return {key: without_prose(value, key == "properties" and not names) for key, value in kept.items()}


def breaking_changes(old, new):
    """One sentence for each way in which a client written for `old` could fail against `new`."""
    found = []
    for path, operations in old["paths"].items():
        for method, was in operations.items():
            now = new["paths"].get(path, {}).get(method)
            faults = _Comparison(old, new).operation(was, now) if now else ["it is gone"]
            found += [f"{method.upper()} {path}: {fault}" for fault in faults]
    return found


class _Comparison:
    def __init__(self, old, new):
        self.old, self.new, self.seen = old, new, set()

    def operation(self, was, now):
        for key in ("operationId", "x-scope"):
            if was.get(key) != now.get(key):
                yield f"its {key} changed"
        for role in sorted(set(was.get("x-roles", ())) - set(now.get("x-roles", ()))):
            yield f"the role {role} may no longer use it"
        yield from self.schema(_parameters(was), _parameters(now), "parameters", sent=True)
        body_was, body_now = was.get("requestBody", {}), now.get("requestBody", {})
        if body_now.get("required") and not body_was.get("required"):
            yield "it now needs a body"
        yield from self.content(body_was, body_now, "request", sent=True)
        for status, answer in was["responses"].items():
            if not status.startswith("2") and status not in now["responses"]:
                continue
            before, after = _resolved(self.old, answer), _resolved(self.new, now["responses"].get(status, {}))
            yield from self.content(before, after, f"answer {status}", sent=False)
            for header in before.get("headers", {}).keys() - after.get("headers", {}).keys():
                yield f"answer {status} no longer has {header}"

    def content(self, was, now, place, *, sent):
        for media_type, body in was.get("content", {}).items():
            if media_type in now.get("content", {}):
                yield from self.schema(body["schema"], now["content"][media_type]["schema"], place, sent=sent)
            else:
                yield f"{place} as {media_type} is gone"

    def schema(self, was, now, place, *, sent):
        if "$ref" in was and "$ref" in now:
            if (pair := (was["$ref"], now["$ref"], sent)) in self.seen:
                return
            self.seen.add(pair)
        was, now = _resolved(self.old, was), _resolved(self.new, now)
        given, taken = (_types(self.old, was), _types(self.new, now))[:: 1 if sent else -1]
        if not given <= taken:
            yield f"{place} changed its type"
            return
        yield from (_narrowed if sent else _widened)(was, now, place)
        for name, inner in was.get("properties", {}).items():
            if name in now.get("properties", {}):
                yield from self.schema(inner, now["properties"][name], f"{place}.{name}", sent=sent)
            else:
                yield f"{place}.{name} is gone"
        for key in ("items", "additionalProperties"):
            if isinstance(was.get(key), dict) and isinstance(now.get(key, {}), dict):
                yield from self.schema(was[key], now.get(key) or {}, f"{place}[]", sent=sent)


def _narrowed(was, now, place):
    for name in sorted(set(now.get("required", ())) - set(was.get("required", ()))):
        yield f"{place}.{name} is now required"
    if "enum" in now and not ("enum" in was and set(was["enum"]) <= set(now["enum"])):
        yield f"{place} takes fewer values"
    tighter = [key for key in _UPPER_LIMITS if key in now and now[key] < was.get(key, float("inf"))]
    tighter += [key for key in _LOWER_LIMITS if key in now and now[key] > was.get(key, float("-inf"))]
    tighter += [key for key in ("pattern", "format", "exclusiveMinimum") if key in now and now[key] != was.get(key)]
    yield from (f"{place} has a stricter {key}" for key in tighter)
    if "default" in was and was["default"] != now.get("default"):
        yield f"{place} has another default"


def _widened(was, now, place):
    for name in sorted(set(was.get("required", ())) & set(now.get("properties", ())) - set(now.get("required", ()))):
        yield f"{place}.{name} may now be absent"
    if "enum" in was and "enum" in now and not set(was["enum"]) <= set(now["enum"]):
        yield f"{place} lost a value"
    if "format" in was and was["format"] != now.get("format"):
        yield f"{place} changed its format"


def _parameters(operation):
    parameters = {f"{each['name']} in the {each['in']}": each for each in operation.get("parameters", ())}
    required = [name for name, each in parameters.items() if each.get("required")]
    return {"properties": {name: each["schema"] for name, each in parameters.items()}, "required": required}


def _resolved(document, node):
    if len(node.get("allOf", ())) == 1:
        return {**_resolved(document, node["allOf"][0]), **{key: node[key] for key in node if key != "allOf"}}
    if "$ref" not in node:
        return node
    *_, kind, name = node["$ref"].split("/")
    return document["components"][kind][name]


def _types(document, schema):
    if "type" in schema:
        types = {"number", "integer"} if schema["type"] == "number" else {schema["type"]}
    elif choices := schema.get("anyOf") or schema.get("oneOf"):
        types = set().union(*(_types(document, _resolved(document, choice)) for choice in choices))
    else:
        types = _ANY
    return types | {"null"} if schema.get("nullable") else types


def write(document):
    """One route or component a line, so that a change reads as one."""

    def lines(node, depth):
        if not depth or not isinstance(node, dict):
            return json.dumps(node, ensure_ascii=False, sort_keys=True, separators=(",", ":"))
        inner = (f"{json.dumps(key)}:{lines(value, depth - (key != 'components'))}" for key, value in node.items())
        return "{\n" + ",\n".join(inner) + "\n}"

    SNAPSHOT.write_text(lines(without_prose(document), 2) + "\n", encoding="utf-8")


if __name__ == "__main__":
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from apps.core.web.reference import schema_json

    current = json.loads(schema_json())
    if SNAPSHOT.exists():
        for change in breaking_changes(json.loads(SNAPSHOT.read_text(encoding="utf-8")), current):
            print(f"Breaks clients: {change}")
    write(current)
