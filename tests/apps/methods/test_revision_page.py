from html.parser import HTMLParser

import pytest

from apps.methods.models import MethodVersion
from apps.methods.queries import current_version
from gcsulfur.methods import METHODS


class Entries(HTMLParser):
    """What a browser would send for the form as it was drawn."""

    def __init__(self, page):
        super().__init__()
        self.values, self.select = {}, None
        self.feed(page.content.decode())

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if "__row__" in given.get("name", ""):
            self.select = None
        elif tag == "select":
            self.select = given["name"]
        elif tag == "option" and "selected" in given and self.select:
            self.values[self.select] = given["value"]
        elif tag == "input" and (given["type"] != "checkbox" or "checked" in given):
            self.values[given["name"]] = given.get("value", "")


@pytest.fixture
def submit(pages, supervisor):
    def sent(version, changes=()):
        client, address = pages(supervisor), f"{version.get_absolute_url()}revise/"
        return client.post(address, Entries(client.get(address)).values | {"reason": "Why"} | dict(changes))

    return sent


@pytest.mark.parametrize("method", METHODS)
def test_opening_and_saving_changes_nothing(make_method_version, submit, pages, analyst, method):
    integration = {"remove_spikes": False, "max_width_min": 0.75, "events": [{"action": "skim", "start_min": 1.23456}]}
    settings = {"reporting_limits": {"COS": 0.0123456789}, "detection_limits": {"DMTS": 1e-7}, "use_height": True}
    version = make_method_version(
        method, settings={**settings, "integration": integration}, rules={"saturation": "advisory"}
    )
    assert "Nothing differs" in submit(version).content.decode()
    assert "Skim riders from 1.23456 min on" in pages(analyst).get(version.get_absolute_url()).content.decode()


def test_every_part_of_the_page_reaches_the_next_version(method_version, submit):
    changes = {
        "settings.areas": "vendor",
        "settings.holding_hours.bag": "12,5",
        "settings.uncertainty_pct.dilution": "1",
        "retention_min[1].detection_limit": "0.004",
        "retention_min[99].code": "thiophane",
        "retention_min[99].rt_min": "16.2",
        "rules.spike.low": "85",
        "rules.spike.high": "",
        "rules.blank.severity": "off",
        "integration.min_area": "20",
        "events[0].action": "split",
        "events[0].start_min": "2.3",
    }
    assert submit(method_version, changes).status_code == 302
    version = current_version(method_version.instrument, "D5504")
    assert version.retention_min == method_version.retention_min | {"THT": 16.2}
    assert {key: value for key, value in version.settings.items() if method_version.settings.get(key) != value} == {
        "areas": "vendor",
        "holding_hours": {"bag": 12.5, "lined_cylinder": 168, "passivated": 168},
        "uncertainty_pct": {"dilution": 1},
        "detection_limits": {"H2S": 0.004},
        "limits": {"spike": [85, 110]},
        "rules": {"blank": "off"},
        "integration": {"min_area": 20, "events": [{"action": "split", "start_min": 2.3}]},
    }


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"settings.loop_ml": "-1"}, "Sample loop</a>: It must be above 0"),
        ({"settings.holding_hours.bag": "0"}, "Gas bag</a>: It must be more than zero"),
        ({"retention_min[2].code": "hydrogen sulphide"}, "row 3, Compound</a>: H2S is listed twice"),
        ({"retention_min[2].code": "COZ"}, "is not a known compound"),
        ({"retention_min[2].rt_min": ""}, "Give COS a time or a limit"),
        ({"retention_min[0].reporting_limit": "1"}, "Methane is only a marker"),
        ({"rules.spike.low": "120"}, "Spike recovery</a>: It must be two numbers"),
        ({"integration.detection_threshold": "1"}, "Detection threshold</a>: It "),
        ({"integration.min_width_min": "2", "integration.max_width_min": "1"}, "more than the least width"),
        ({"events[0].action": "off", "events[0].start_min": "3", "events[0].end_min": "2"}, "later than the start"),
        ({"events[0].action": "split", "events[0].start_min": "3", "events[0].end_min": "4"}, "has no end"),
        ({"name": "New", "reason": ""}, "Reason for the change</a>"),
    ],
)
def test_a_fault_is_shown_at_its_field_and_what_was_typed_is_kept(method_version, submit, changes, words):
    answer = submit(method_version, changes)
    assert answer.status_code == 400
    assert words in answer.content.decode()
    assert Entries(answer).values.items() >= {k: v for k, v in changes.items() if k != "reason"}.items()
    assert MethodVersion.objects.count() == 1


def test_a_page_opened_before_another_revision_is_refused(method_version, submit):
    assert submit(method_version, {"name": "First"}).status_code == 302
    assert submit(method_version, {"name": "Second"}).status_code == 409
