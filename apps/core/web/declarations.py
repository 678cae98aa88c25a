from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from django.db.models import QuerySet
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from rest_framework.serializers import BaseSerializer, Serializer

from apps.core.models import Record
from apps.core.roles import STAFF, Actor, Roles
from apps.core.web.columns import Column, Filter
from apps.core.web.fields import Input


class Menu(Enum):
    WORK = _("Work")
    STORE = _("Equipment and standards")
    QUALITY = _("Quality")
    SETUP = _("Administration")


@dataclass(frozen=True)
class Action:
    """A change: a button and form on the pages, and a POST in the API.

    The service is called with `actor`, the record (under the resource's `argument` name) and the input's fields.
    The name `create` is a POST to the list, and `edit` a PATCH to the record, whose service gets only what was sent.
    """

    name: str
    label: StrOrPromise
    service: Callable[..., Any]
    """Made with `@service(roles)`; those roles are the action's."""
    input: type[Serializer] = Input
    """Its context holds `actor` and `record` (None on a list, and when the schema is made) and, on a page, `query`."""
    on_list: bool = False
    help: StrOrPromise = ""
    applies: Callable[[Any], bool] | None = None
    """Whether to show the button for this record. The service still has to refuse."""
    guard: Callable[..., None] | None = None
    """Called with `actor` and the record, as the service calls it. A refusal disables the button and says why."""
    initial: Callable[[Any, Any], Mapping[str, Any]] | None = None
    """(record, actor) -> what the form starts with. The address's query string can also fill fields."""
    prepare: Callable[..., dict[str, Any]] | None = None
    """Slow work, done before the lock: takes the service's arguments and returns those to use instead."""
    signs: bool = False
    """Asks for the password, and passes the service a `proof`."""
    output: type[BaseSerializer] | None = None
    """For the service's result. Without it the API answers with the record."""
    creates: bool = False
    secret: bool = False
    """The result is shown once and never stored."""
    scope: str = "write"
    tone: str = ""
    """`primary` for the next thing to do, `danger`, or `hidden` when a panel draws the button. Others go under More."""
    done: StrOrPromise | Callable[[Any], StrOrPromise] = ""
    then: Callable[[Any, Any], str] | None = None
    """(result, record) -> where the browser goes next. By default, to the result's page."""
    template: str = "core/action.html"
    context: Callable[[Any, Any], Mapping[str, Any]] | None = None
    """(record, actor) -> more for the template."""
    result_template: str = ""
    """Shown with `result` in place of going to another page."""
    example: Mapping[str, Any] | None = None
    """A request for the API's reference. The tests send it, and it has to succeed."""
    result_context: Callable[[Any, Any], Mapping[str, Any]] | None = None
    """(result, actor) -> more for the result's template."""

    @property
    def roles(self) -> Roles:
        return self.service.roles  # type: ignore[attr-defined]

    @property
    def needs_record(self) -> bool:
        return not (self.on_list or self.name == "create")

    @property
    def needed_scope(self) -> str:
        return "sign" if self.signs else self.scope

    @property
    def status(self) -> int:
        return 201 if self.creates or self.name == "create" else 200


@dataclass(frozen=True)
class Query:
    """A GET that changes nothing, at the same sub-route on the pages and in the API.

    The handler is called with `actor`, the record and the input's fields. It returns an HTTP response (a download),
    or a result that the API sends through `output` and the page shows through `template`.
    In a section, the name "" is the section's own address.
    """

    name: str
    label: StrOrPromise
    handler: Callable[..., Any]
    input: type[Serializer] = Input
    output: type[BaseSerializer] | None = None
    """Without it the result is a plain JSON object."""
    media_type: str = "application/json"
    template: str = ""
    """Gets `result`, `record`, and `form` for the input. Without it the page's address answers as the API does."""
    on_list: bool = False
    roles: Roles | None = None
    """By default, the resource's readers."""
    applies: Callable[[Any], bool] | None = None
    tone: str = ""
    api: bool = True
    """False for a page that only rearranges what other routes give."""
    then: Callable[[Any], str] | None = None
    """result -> another page for the browser to go to in place of this one, or ""."""

    @property
    def needs_record(self) -> bool:
        return not self.on_list


@dataclass(frozen=True)
class Panel:
    """A part of a record's page. The facts stand at order 0, and the history last."""

    template: str
    context: Callable[[Any, Any], Mapping[str, Any]] | None = None
    """(record, actor) -> more for the template, which always has `record`."""
    order: int = 10
    roles: Roles = STAFF


@dataclass(kw_only=True, eq=False)
class Section:
    """Pages and routes under one path that belong to no kind of record. All its routes are `on_list`."""

    path: str
    title: StrOrPromise = ""
    readers: Roles = STAFF
    menu: Menu | None = None
    menu_order: int = 50
    menu_roles: Roles | None = None
    """Whose menu lists it, if not every reader's. The others reach it by links and search."""
    actions: list[Action] = field(default_factory=list)
    queries: list[Query] = field(default_factory=list)
    panels: list[Panel] = field(default_factory=list)
    """Shown on a record's page or, in a plain section, below its own page."""


@dataclass(kw_only=True, eq=False)
class Resource(Section):
    """A kind of record: its list, search, filters, exports, page, history and API."""

    model: type[Record]
    output: type[Serializer]
    columns: Sequence[Column]
    facts: Sequence[Column] = ()
    list_output: type[Serializer] | None = None
    """A lighter serializer for lists, where the full one is heavy."""
    filters: Sequence[Filter] = ()
    ordering: str = "-id"
    queryset: Callable[[], QuerySet[Any]] | None = None
    """With the `select_related` and `prefetch_related` that keep a list's queries constant."""
    narrow: Callable[[QuerySet[Any], Any], QuerySet[Any]] | None = None
    """(records, actor) -> those this person may see. Without it, a client's user sees none."""
    argument: str = ""
    """The keyword under which services take the record. By default, the model's name in lower case."""
    subtitle: Callable[[Any], StrOrPromise] | None = None
    status: Column | None = None
    """Shown beside the title."""
    empty: StrOrPromise = ""
    """What an empty list says about how to begin."""
    single: bool = False
    """There is only one, so its list leads straight to it."""
    example: Mapping[str, Any] | None = None
    """Typical values of some of `output`'s fields, for the API's reference."""
    template: str = "core/detail.html"
    list_template: str = "core/list.html"

    def __post_init__(self) -> None:
        self.title = self.title or capfirst(self.model._meta.verbose_name_plural or "")
        self.argument = self.argument or str(self.model._meta.model_name)

    def visible_to(self, actor: Actor, records: QuerySet[Any] | None = None) -> QuerySet[Any]:
        if records is None:
            records = self.queryset() if self.queryset else self.model._default_manager.all()
        if self.narrow:
            return self.narrow(records, actor)
        return records.none() if actor.is_client else records
