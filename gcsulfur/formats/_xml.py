"""XML from instruments, which never needs a document type and so is never allowed one."""

from xml.etree import ElementTree

from gcsulfur import limits
from gcsulfur.errors import InputError
from gcsulfur.words import marked as _


def parse_xml(text: str) -> ElementTree.Element:
    limits.refuse_larger(limits.MAX_REPORT_BYTES, len(text), _("for XML"))
    limits.refuse_above(limits.MAX_REPORT_PARTS, text.count("<"), _("XML tags"))
    if "<!DOCTYPE" in text:
        raise InputError(_("XML with a document type declaration is not read"))
    try:
        return ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise InputError(_("line {number}: the XML is cut short or damaged", number=error.position[0])) from None


def text_at(element: ElementTree.Element, path: str) -> str:
    """The text at a path such as "A/B", in any namespace."""
    return element.findtext("/".join("{*}" + step for step in path.split("/")), "").strip()
