"""PDF/A documents from Typst templates. The same template, data and time always give the same bytes."""

import json
import tempfile
import threading
import unicodedata
from collections.abc import Mapping
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

import typst
from django.conf import settings

_FONT_FOLDER = Path(__file__).with_name("fonts")
_MAIN_FONT = "Noto Sans"
# Joiners and direction marks steer the shaping of their neighbours and need no glyph of their own.
_SHAPING_MARKS = frozenset("\u200b\u200c\u200d\u200e\u200f")
# These come along unseen when text is pasted. Those that set a direction could also turn a number round.
_UNSEEN = dict.fromkeys([0xAD, 0xFEFF, *range(0x202A, 0x202F), *range(0x2066, 0x206A), *range(0xFE00, 0xFE10)])
# Typst keeps the layout of its last ten documents, some 20 MB for a long one. Empty documents push them out.
_CACHE_GENERATIONS = 10
_one_at_a_time = threading.Lock()


def render_pdf(
    template: str,
    data: Mapping[str, Any],
    *,
    files: Mapping[str, bytes] | None = None,
    created_at: datetime | None = None,
) -> bytes:
    """Render `templates/<template>`, which may import the other `.typ` files of its folder.

    The template reads `json(bytes(sys.inputs.data))`, so whatever users typed stays text, and finds `files` (images)
    by their names. It starts with fonts for most living scripts; a character that none has prints as [U+1F600].
    """
    path = _template_path(template)
    main = f'#set text(font: {_font_list()})\n#include "{path.name}"'
    sources = {"main.typ": main.encode(), **{p.name: p.read_bytes() for p in path.parent.glob("*.typ")}}
    plain = json.loads(json.dumps(data, default=str))
    timestamp = int(created_at.timestamp()) if created_at else 0
    # Typst takes only text from memory, so pictures go through a folder. It can read nothing outside that.
    with _one_at_a_time, tempfile.TemporaryDirectory() as root:
        for name, content in {**(files or {}), **sources}.items():
            Path(root, name).write_bytes(content)
        try:
            return _compile(root, _printable(plain, marks=True), timestamp)
        except typst.TypstError as error:
            if "could not be displayed" not in str(error):
                raise
            # A combining mark with no letter of its own script before it can still end up in a font that lacks it.
            return _compile(root, _printable(plain, marks=False), timestamp)


def _compile(root: str, data: Any, timestamp: int) -> bytes:
    pdf = _compiler().compile(
        input=str(Path(root, "main.typ")),
        root=root,
        format="pdf",
        sys_inputs={"data": json.dumps(data)},
        pdf_standards=["a-2b"],
        timestamp=timestamp,
    )
    for _ in range(_CACHE_GENERATIONS + 1):
        _compiler().compile(input=b"", root=root, format="svg", sys_inputs=None)
    assert isinstance(pdf, bytes)
    return pdf


def _template_path(template: str) -> Path:
    folders: Any = settings.TEMPLATES[0]["DIRS"]
    for folder in folders:
        if (path := Path(folder, template)).is_file():
            return path
    raise FileNotFoundError(f"There is no template {template}")


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=[str(_FONT_FOLDER)])


@cache
def _compiler() -> typst.Compiler:
    return typst.Compiler(root=str(_FONT_FOLDER), font_paths=_fonts(), ignore_system_fonts=True)


@cache
def _font_list() -> str:
    """Every family by name, since Typst's own fallback goes by the order in which a disk happens to list them."""
    others = sorted(set(_fonts().families()) - {_MAIN_FONT}, key=lambda family: ("Math" not in family, family))
    return "(" + ", ".join(f'"{family}"' for family in [_MAIN_FONT, *others]) + ")"


@cache
def _characters_of(font: Path) -> frozenset[int]:
    from fontTools.ttLib import TTFont  # Slow to import, and most documents have no need of it.

    with TTFont(font, fontNumber=0, lazy=True) as opened:
        return frozenset(opened.getBestCmap())


@cache
def _font_files() -> list[Path]:
    """The main font first: it settles nearly every question."""
    return sorted([*_FONT_FOLDER.glob("*-Regular.ttf"), *_FONT_FOLDER.glob("*.ttc")], key=lambda path: path.name)


def _printable(value: Any, *, marks: bool) -> Any:
    if isinstance(value, str):
        return value if value.isascii() and value.isprintable() else _with_stand_ins(value, marks)
    if isinstance(value, dict):
        return {key: _printable(item, marks=marks) for key, item in value.items()}
    if isinstance(value, list):
        return [_printable(item, marks=marks) for item in value]
    return value


def _with_stand_ins(text: str, marks: bool) -> str:
    """PDF/A forbids the empty box that a missing glyph would leave, and a letter and its marks need one font."""
    printed = []
    cluster: list[int] = []
    for character in unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\t", " ").translate(_UNSEEN)):
        category = unicodedata.category(character)
        if character in _SHAPING_MARKS or character == "\n":
            printed.append(character)
            cluster = [] if character == "\n" else cluster
            continue
        wanted = [*cluster, ord(character)] if category.startswith("M") else [ord(character)]
        allowed = category[0] != "C" and (marks or category[0] != "M")
        if allowed and any(_characters_of(font).issuperset(wanted) for font in _font_files()):
            printed.append(character)
            cluster = wanted
        else:
            printed.append(f"[U+{ord(character):04X}]")
            cluster = [ord("]")]
    return "".join(printed)
