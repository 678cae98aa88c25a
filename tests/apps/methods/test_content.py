import json

from hypothesis import given, settings
from hypothesis import strategies as st

from apps.core.refusals import Refusal
from apps.methods import content, wording
from apps.methods.models import MethodVersion
from gcsulfur.compounds import COMPOUNDS
from gcsulfur.methods import METHODS
from gcsulfur.run import Settings

WORDS = st.sampled_from(
    ["H2S", "bag", "dilution", "off", "advisory", "limit", "severity", "spike", "blank", "events", "min_area", "\0", ""]
)
NUMBERS = st.floats(0, 200) | st.floats() | st.integers()
VALUES = st.recursive(
    st.none() | st.booleans() | NUMBERS | WORDS,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(WORDS, inner, max_size=2),
    max_leaves=4,
)


@settings(derandomize=True, deadline=None, max_examples=400)
@given(
    st.sampled_from(list(METHODS.values())),
    st.dictionaries(st.sampled_from(list(Settings.model_fields)), VALUES, max_size=1),
    st.dictionaries(WORDS, VALUES, max_size=1),
)
def test_any_change_is_refused_at_a_field_or_gives_settings_that_are_stable_and_can_be_shown(method, changes, rules):
    try:
        changed = content.changed_settings(method, {}, changes, rules, COMPOUNDS)
    except Refusal as refusal:
        faults = refusal.fields
    else:
        faults = None
    if faults is not None:
        assert [field.split(".")[0] for field in faults] in (["settings"], ["rules"])
        return
    stored = json.dumps(changed, allow_nan=False)
    assert content.changed_settings(method, json.loads(stored), {}, {}, COMPOUNDS) == changed
    version = MethodVersion(method=method.code, settings_text=stored, retention_text="{}")
    assert bool(wording.departures(version)) == (changed != content.changed_settings(method, {}, {}, {}, COMPOUNDS))
