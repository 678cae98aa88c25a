from collections.abc import Iterable
from typing import TypeVar

from apps.core.models import Record
from apps.core.models.record import PAGE_PATHS
from apps.core.web.declarations import Action, Panel, Query, Resource, Section

SectionT = TypeVar("SectionT", bound=Section)

_sections: dict[str, Section] = {}


def register(section: SectionT) -> SectionT:
    _sections[section.path] = section
    if isinstance(section, Resource):
        PAGE_PATHS.setdefault(section.model.record_kind(), section.path)
    return section


def extend(
    target: type[Record] | str,
    *,
    actions: Iterable[Action] = (),
    queries: Iterable[Query] = (),
    panels: Iterable[Panel] = (),
) -> None:
    """Add to a lower app's record, or to its section at this path. That app then need not know the higher one."""
    section = _sections.get(target) if isinstance(target, str) else resource_for(target)
    if section is None:
        raise LookupError(f"{target} has no pages to extend; is its app listed before this one?")
    section.actions.extend(actions)
    section.queries.extend(queries)
    section.panels.extend(panels)


def sections() -> list[Section]:
    return list(_sections.values())


def resources() -> list[Resource]:
    return [section for section in _sections.values() if isinstance(section, Resource)]


def resource_for(model: type[Record]) -> Resource | None:
    section = _sections.get(PAGE_PATHS.get(model.record_kind(), ""))
    return section if isinstance(section, Resource) else None
