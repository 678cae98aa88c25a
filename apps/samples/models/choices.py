"""What the methods offer. Models take these as functions, so that a new method needs no migration."""

from django_stubs_ext import StrOrPromise

from apps.core.sentences import translated, translated_lazy
from gcsulfur.methods import METHODS

METHOD_CODES = tuple(METHODS)
CONTAINERS: dict[str, str] = {}
for _method in METHODS.values():
    for _container in _method.containers:
        CONTAINERS.setdefault(_container.key, _container.label)
_METHODS_WORDS = {
    *(kind.label for method in METHODS.values() for kind in method.containers),
    *(method.matrix for method in METHODS.values()),
    *(item.qualifier for method in METHODS.values() for kind in method.containers for item in kind.checklist),
}


def worded(text: str) -> str:
    """A container, matrix or qualifier in the installation's language, unless a person typed it."""
    return translated(text) if text in _METHODS_WORDS else text


def methods() -> list[tuple[str, str]]:
    return [(code, code) for code in METHOD_CODES]


def containers() -> list[tuple[str, StrOrPromise]]:
    return [(key, translated_lazy(label)) for key, label in CONTAINERS.items()]


def reusable_containers() -> list[tuple[str, StrOrPromise]]:
    reusable = {kind.key for method in METHODS.values() for kind in method.containers if kind.reusable}
    return [(key, label) for key, label in containers() if key in reusable]
