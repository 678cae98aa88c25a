"""One declaration in an app's `resources.py` gives a record its pages and its API, under the same guards."""

from apps.core.web.columns import Column, Filter, badge
from apps.core.web.declarations import Action, Menu, Panel, Query, Resource, Section
from apps.core.web.fields import (
    Input,
    Moment,
    Number,
    ReasonInput,
    RecordInput,
    RecordOutput,
    Ref,
    Rows,
    document_field,
    long_text,
    reason_field,
)
from apps.core.web.registry import extend, register

__all__ = [
    "Action",
    "Column",
    "Filter",
    "Input",
    "Menu",
    "Moment",
    "Number",
    "Panel",
    "Query",
    "ReasonInput",
    "RecordInput",
    "RecordOutput",
    "Ref",
    "Resource",
    "Rows",
    "Section",
    "badge",
    "document_field",
    "extend",
    "long_text",
    "reason_field",
    "register",
]
