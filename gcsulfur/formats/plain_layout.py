"""Working out what a plain table's columns hold, and asking when that cannot be told."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from gcsulfur.errors import InputError
from gcsulfur.formats._build import label
from gcsulfur.formats._columns import split_unit, time_unit_in
from gcsulfur.formats.options import CHOICES, Question, ReadOptions, TimeUnit, UnclearTable
from gcsulfur.signals import Floats
from gcsulfur.tables import Row, Table, heading_key, is_number, parse_number
from gcsulfur.words import marked as _

_UNIT = r"(?:in)?(?:mins?|minutes?|s|secs?|seconds?|ms|msec|milliseconds?)"
_ROLES = {
    "time": rf"(?:peak|x)?(?:rt|tr|t|(?:r|ret|retention|run|elapsed)?time|retention|(?:retentions)?zeit|temps|tiempo)"
    rf"{_UNIT}?|x?{_UNIT}|x",
    "area": r"(?:peak)?(?:area|flache|aire)(?:counts?|(?:[pn]a|[mμu]?v|m?au|counts?)x?(?:s|sec|min))?",
    "height": r"(?:peak)?(?:height|hohe|hauteur|altura)(?:counts?|[pn]a|[mμu]?v|m?au)?",
    "name": r"name|peakname|(?:compound|component|analyte|substance)(?:name)?|komponente",
    "sample": r"sample(?:name|id)?|probe(?:nname)?",
    "channel": r"(?:channel|detector|signal)(?:name)?",
    "acquired": r"(?:injection|inj|acquisition|acq)?date(?:and)?(?:time)?|(?:acquired|injected)(?:at|on)?|timestamp",
    "injection": r"(?:injection|inj|run|replicate)(?:#|no|number|name|id)?|(?:data)?file(?:name)?",
    "counter": r"#|no|nr|index|row|#?(?:point|scan|peak)(?:#|no|number)?|step",
}
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 8, 30
_SEARCHED_ROWS = 300
_FEWEST_TRACE_ROWS = 10
_MOST_USUAL_PEAKS = 1000


@dataclass
class Layout:
    """`columns` maps a role to its index; `signals` are a trace's value columns."""

    above: Sequence[Row]
    headings: tuple[str, ...]
    body: Sequence[Row]
    columns: dict[str, int] = field(default_factory=dict)
    signals: list[int] = field(default_factory=list)

    def heading(self, index: int) -> str:
        return self.headings[index] if index < len(self.headings) else ""

    def question(self, problem: str, *questions: Question) -> UnclearTable:
        rows = [self.headings] * bool(self.headings) + [row.cells for row in self.body[:_PREVIEW_ROWS]]
        width = min(max(map(len, rows)), _PREVIEW_COLUMNS)
        preview = tuple(tuple(label(cell)[:60] for cell in (*cells, *[""] * width)[:width]) for cells in rows)
        return UnclearTable(problem, preview, questions)


def _name_key(heading: str) -> str:
    name, unit = split_unit(heading)
    return heading_key(name or unit)


def role_of(heading: str) -> str | None:
    if "%" in heading or len(heading) > 80:
        return None
    key = _name_key(heading)
    return next((role for role, form in _ROLES.items() if re.fullmatch(form, key)), None)


def _roles(headings: Sequence[str]) -> list[str | None]:
    """S, X or T names the time only when no other heading does: S is also sulfur."""
    roles = [role_of(heading) for heading in headings]
    letters = [n for n, role in enumerate(roles) if role == "time" and len(_name_key(headings[n])) == 1]
    doubtful = letters if roles.count("time") > len(letters) else letters[1:]
    return [None if n in doubtful else role for n, role in enumerate(roles)]


def choose(option: str, text: str) -> Question:
    return Question(option, text, tuple(CHOICES[option].items()))


def find_layout(table: Table, options: ReadOptions) -> Layout:
    layout = _split(table)
    roles = _roles(layout.headings)
    layout.columns = {role: roles.index(role) for role in _ROLES if role in roles}
    width = max(len(row.cells) for row in layout.body[:_SEARCHED_ROWS]) if layout.body else 0
    if roles.count("time") == 1 and roles.count("area") == 1:
        return layout
    if not layout.body:
        raise InputError(_("the table has headings but no rows"))
    is_answered = options.table_kind and options.time_column and options.value_column
    looks_like_peaks = {"area", "height", "name"} & set(roles) or any("area" in h.lower() for h in layout.headings)
    if not looks_like_peaks and roles.count("time") <= 1 and len(layout.body) >= _FEWEST_TRACE_ROWS:
        numeric = [n for n in range(width) if any(is_number(row.cell(n)) for row in layout.body[:_FEWEST_TRACE_ROWS])]
        if "time" in roles and (
            len(layout.body) > _MOST_USUAL_PEAKS or _steps_evenly(layout.body, roles.index("time"))
        ):
            layout.signals = [n for n in numeric if layout.heading(n) and roles[n] in (None, "channel")]
        elif (
            not is_answered
            and "time" not in roles
            and len(numeric) == 2
            and "counter" not in roles
            and _steps_evenly(layout.body, numeric[0])
        ):
            layout.columns, layout.signals = {"time": numeric[0]}, numeric[1:]
        if layout.signals:
            return layout
    if is_answered:
        return _as_answered(layout, options, width)
    raise _ask_for_columns(layout, width)


def _split(table: Table) -> Layout:
    """Tell titles, headings (with a row of units, if there is one) and data apart."""
    rows = table.rows
    for index, row in enumerate(rows[:_SEARCHED_ROWS]):
        if {"time", "area"} <= set(map(role_of, row.cells)):
            return _with_headings(rows, index)
    searched = range(min(len(rows), _SEARCHED_ROWS))
    start = next((n for n in searched if _starts_data(rows[n : n + 2])), len(searched))
    # Headings that name the time count even when a bad first row stands between them and the numbers.
    named = [n for n in range(start) if _names_time(rows[n], is_just_above_data=n == start - 1)]
    if named:
        is_below_headings = named[-1] - 1 in named and _is_units(rows[named[-1]])
        return _with_headings(rows, named[-1] - is_below_headings)
    if start == len(searched):
        raise InputError(
            _("this is not an instrument file that can be read, nor a table of times and signals or areas")
        )
    if start and len(rows[start - 1].cells) > 1 and not rows[start - 1].cells[0].endswith(":"):
        if not any(map(is_number, rows[start - 1].cells)):
            return _with_headings(rows, start - 1)
        start -= is_number(rows[start - 1].cells[0])
    return Layout(rows[:start], (), rows[start:])


def _names_time(row: Row, is_just_above_data: bool) -> bool:
    """Headings, as against a title such as "Run time, 20 min"."""
    is_title = row.cells[0].endswith(":") or (len(row.cells) == 2 and row.cells[1][:1].isdigit())
    return len(row.cells) > 1 and "time" in map(role_of, row.cells) and (is_just_above_data or not is_title)


def _starts_data(rows: Sequence[Row]) -> bool:
    first, *rest = (sum(map(is_number, row.cells)) for row in rows)
    is_heading = any(role_of(cell) == "time" for cell in rows[0].cells)
    return first >= 2 and not is_heading and all(count >= 1 for count in rest)


def _is_units(row: Row) -> bool:
    return not any(map(is_number, row.cells)) and any(re.fullmatch(_UNIT, heading_key(cell)) for cell in row.cells)


def _with_headings(rows: Sequence[Row], index: int) -> Layout:
    headings, body = rows[index].cells, rows[index + 1 :]
    if body and _is_units(body[0]):
        units = [body[0].cell(n).strip("()[]-") for n in range(len(headings))]
        headings, body = tuple(f"{h} ({u})" if u else h for h, u in zip(headings, units, strict=True)), body[1:]
    return Layout(rows[:index], headings, body)


def _steps_evenly(body: Sequence[Row], index: int) -> bool:
    """A trace's times do, give or take rounding and a gap, and a peak table's do not."""
    cells = [row.cell(index) for row in body[:_MOST_USUAL_PEAKS] if is_number(row.cell(index))]
    has_points = any("." in cell for cell in cells)
    try:
        times = np.array([parse_number(cell, "." if has_points else ",") for cell in cells])
    except InputError:
        return False
    # Over several rows, so that coarsely rounded times still pass.
    steps = np.diff(times[:: max(len(times) // 20, 1)])
    typical = np.median(steps) if len(steps) else 0
    return bool(typical > 0 and np.mean(np.abs(steps - typical) <= 0.25 * typical) >= 0.85)


def _as_answered(layout: Layout, options: ReadOptions, width: int) -> Layout:
    value = "area" if options.table_kind == "peaks" else "signal"
    answers = {"time": options.time_column, value: options.value_column}
    if options.table_kind == "peaks":
        answers |= {"height": options.height_column, "name": options.name_column}
    chosen = {role: number - 1 for role, number in answers.items() if number}
    if max(chosen["time"], chosen[value]) >= width:
        raise _ask_for_columns(layout, width)
    kept = {role: n for role, n in layout.columns.items() if role != "area" and n not in chosen.values()}
    layout.columns = kept | chosen
    layout.signals = [chosen["signal"]] if "signal" in chosen else []
    return layout


def _ask_for_columns(layout: Layout, width: int) -> UnclearTable:
    columns = tuple(
        (
            str(n + 1),
            (
                _("Column {number:d}", number=n + 1) + f": {label(layout.heading(n) or layout.body[0].cell(n))[:40]}"
            ).rstrip(": "),
        )
        for n in range(min(width, _PREVIEW_COLUMNS))
    )
    return layout.question(
        _("cannot tell what the table's columns hold"),
        choose("table_kind", _("What does the table hold?")),
        Question("time_column", _("Which column holds the time?"), columns),
        Question("value_column", _("Which column holds the signal, or the peaks' areas?"), columns),
        Question("height_column", _("Which column holds the peaks' heights, if any?"), columns, required=False),
        Question("name_column", _("Which column holds the compounds' names, if any?"), columns, required=False),
        choose("time_unit", _("In what unit is the time?")),
    )


def stated_time_unit(layout: Layout) -> TimeUnit | None:
    heading = layout.heading(layout.columns["time"])
    ending = re.search(_UNIT + "$", heading_key(heading)) if role_of(heading) == "time" else None
    fused = ending[0].removeprefix("in") if ending and not heading_key(heading).endswith("temps") else ""
    return time_unit_in(heading) or time_unit_in(fused)


def only_plausible_unit(times: Floats, is_trace: bool) -> TimeUnit | None:
    """The unit of unlabelled times, if only one makes a chromatogram: 1 min to 5 h long, a point every 4 ms to 5 s."""
    last = float(times.max())
    step = (last - float(times.min())) / max(len(times) - 1, 1)
    if is_trace and step == 1 and times[0] in (0, 1):
        return None  # These may just number the points.
    minutes = last <= 300 and (not is_trace or step * 60 <= 5)
    seconds = 60 <= last <= 18_000 and (not is_trace or 0.004 <= step <= 5)
    return None if minutes == seconds else "min" if minutes else "s"
