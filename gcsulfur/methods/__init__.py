"""The test methods. Each module describes one, for the pages and for the evaluation alike."""

from collections.abc import Mapping
from types import MappingProxyType

from gcsulfur.methods import d5303, d5504, d5504_x1, d6021, d6228
from gcsulfur.methods._common import INTEGRATION
from gcsulfur.methods._method import Method
from gcsulfur.methods._parts import OURS, Container, Field, Limit, Preset, ReceiptItem, Rule, Setting

METHODS: Mapping[str, Method] = MappingProxyType(
    {module.METHOD.code: module.METHOD for module in (d5504, d5504_x1, d6228, d5303, d6021)}
)

__all__ = [
    "INTEGRATION",
    "METHODS",
    "OURS",
    "Container",
    "Field",
    "Limit",
    "Method",
    "Preset",
    "ReceiptItem",
    "Rule",
    "Setting",
]
