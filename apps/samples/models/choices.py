"""What the methods offer. Models take these as functions, so that a new method needs no migration."""

from gcsulfur.methods import METHODS

METHOD_CODES = tuple(METHODS)
CONTAINERS: dict[str, str] = {}
for _method in METHODS.values():
    for _container in _method.containers:
        CONTAINERS.setdefault(_container.key, _container.label)


def methods() -> list[tuple[str, str]]:
    return [(code, code) for code in METHOD_CODES]


def containers() -> list[tuple[str, str]]:
    return list(CONTAINERS.items())


def reusable_containers() -> list[tuple[str, str]]:
    reusable = {kind.key for method in METHODS.values() for kind in method.containers if kind.reusable}
    return [(key, label) for key, label in CONTAINERS.items() if key in reusable]
