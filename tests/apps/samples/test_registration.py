from datetime import UTC, datetime, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.core import audit, clock
from apps.core.refusals import Refusal
from apps.samples import services
from apps.samples.models import Delivery, Sample

BAG = {"client": "DEMO", "method": "D5504", "container": "bag", "collected_at": "2025-03-03T08:00:00Z"}
pytestmark = pytest.mark.usefixtures("demo_client")


def post(client, body, path="samples/", **headers):
    return client.post(f"/api/v1/{path}", body, format="json", headers=headers)


@pytest.mark.parametrize("role", ["reception", "analyst", "supervisor"])
def test_four_fields_are_enough_to_register_a_sample(api, request, role):
    made = post(api(request.getfixturevalue(role)), BAG)
    assert made.status_code == 201
    assert made.data["number"] == f"S{clock.today():%y}-00001"
    assert made.data["holding_deadline"] == "2025-03-04T09:00:00+01:00"
    assert made.data["matrix"] == "gaseous fuel"


def test_an_administrator_does_not_register_samples(api, administrator):
    assert post(api(administrator), BAG).status_code == 403


def test_every_detail_is_kept(api, reception, sampling_point):
    details = {
        **{"client_reference": "Đà Nẵng 7", "sampling_point": "Inlet", "sampler": "J. Field", "remarks": "Wet"},
        **{"line_pressure_kpa": 4200.5, "line_temperature_c": 0.0, "tests_wanted": "H2S", "priority": "urgent"},
        "due_on": "2025-03-05",
    }
    made = post(api(reception), BAG | details | {"sampling_point": " inlet"}).data
    assert {name: made[name] for name in details} == details
    assert made["matrix"] == "natural gas"
    assert post(api(reception), BAG | {"sampling_point": sampling_point.pk}).data["sampling_point"] == "Inlet"


@pytest.mark.parametrize(
    ("field", "value", "said"),
    [
        ("collected_at", "2199-01-01T08:00", "future"),
        ("collected_at", "2025-10-26T02:30", "occurred twice"),
        ("collected_at", "2025-03-30T02:30", "never occurred"),
        ("collected_at", "2025-03-03", "date and the time"),
        ("container", "bottle", "D5504 takes"),
        ("method", "D1234", "not a valid choice"),
        ("line_pressure_kpa", -1, "more than zero"),
        ("line_pressure_kpa", 0, "more than zero"),
        ("line_temperature_c", -300, "absolute zero"),
        ("due_on", "2025-03-02", "due before"),
        ("sampling_point", "Inlte", "Did you mean “Inlet”"),
        ("client", "NOBODY", "no client"),
        ("vessel", "V-9", "no vessel"),
        ("colected_at", "2025-03-03T08:00", "collected_at"),
    ],
)
def test_a_refused_sample_names_the_field_and_uses_no_number(api, reception, sampling_point, field, value, said):
    refused = post(api(reception), BAG | {field: value})
    assert refused.status_code == 400
    assert said in refused.data["error"]["fields"][field][0]
    assert post(api(reception), BAG).data["number"].endswith("-00001")


def test_the_service_itself_refuses_the_future(make_sample):
    with pytest.raises(Refusal) as refused:
        make_sample(collected_at=clock.now() + timedelta(hours=1))
    assert refused.value.fields == {"collected_at": ["This is in the future."]}


def test_a_retry_registers_one_sample(api, reception):
    first, second = (post(api(reception), BAG, **{"Idempotency-Key": "k"}) for _ in range(2))
    assert first.json() == second.json()
    assert Sample.objects.count() == 1


def test_numbers_follow_the_laboratorys_pattern_and_none_returns_in_a_new_year(laboratory, make_sample):
    laboratory.sample_pattern = "LAB{year}.{n:3}"
    laboratory.save()
    numbers = []
    for year in (2024, 2025, 2024):
        with clock.pretend(datetime(year, 6, 1, tzinfo=UTC)):
            numbers.append(make_sample().number)
    assert numbers == ["LAB2024.001", "LAB2025.001", "LAB2024.002"]


def test_a_delivery_fills_what_its_rows_leave_empty(api, reception):
    rows = [{"client_reference": "A"}, {"client_reference": "B", "container": "passivated", "sampler": "Other"}]
    made = post(api(reception), BAG | {"sampler": "Shared", "samples": rows}, "deliveries/")
    assert made.status_code == 201
    stored = Sample.objects.order_by("pk")
    assert made.data["samples"] == [sample.number for sample in stored]
    assert [(s.container, s.sampler, s.holding_hours) for s in stored] == [
        ("bag", "Shared", 24),
        ("passivated", "Other", 168),
    ]


def test_one_bad_row_refuses_the_whole_delivery(api, reception):
    refused = post(api(reception), BAG | {"samples": [{}, {"container": "bottle"}, {"method": "D6021"}]}, "deliveries/")
    assert set(refused.data["error"]["fields"]) == {"samples[1].container", "container"}
    assert not Sample.objects.exists()
    assert not Delivery.objects.exists()
    assert "samples" in post(api(reception), BAG | {"samples": []}, "deliveries/").data["error"]["fields"]


def test_a_received_sample_is_corrected_only_with_a_reason_and_its_clock_follows(api, reception, sample):
    url, earlier = f"/api/v1/samples/{sample.number}/", sample.collected_at - timedelta(hours=3)
    change = {"collected_at": earlier.isoformat()}
    assert "reason" in api(reception).patch(url, change, format="json").data["error"]["fields"]
    assert api(reception).patch(url, change | {"reason": "Misread"}, format="json").status_code == 200
    sample.refresh_from_db()
    assert sample.holding_deadline == earlier + timedelta(hours=24)
    assert audit.history(sample)[0].reason == "Misread"


def test_what_an_edit_may_not_do(reception, supervisor, sample):
    def refused(actor=reception, **change):
        with pytest.raises(Refusal) as refusal:
            services.edit_sample(actor=actor, sample=sample, reason="Why", **change)
        return str(refusal.value.fields or refusal.value)

    assert "after it was received" in refused(collected_at=clock.now())
    assert "another receipt checklist" in refused(container="passivated")
    services.note_analysed(None, sample, clock.now(), 1.0)
    assert "once the sample has been analysed" in refused(method="D6228")
    services.note_reported(None, sample)
    assert "has been reported" in refused(sampler="X")
    assert services.edit_sample(actor=supervisor, sample=sample, reason="Why", sampler="X").sampler == "X"


def test_opening_and_saving_the_form_changes_nothing(pages, reception, make_sample, sampling_point):
    sample = make_sample(sampling_point=sampling_point, line_pressure_kpa=101.123456789)
    url = f"/samples/{sample.pk}/edit/"
    form = pages(reception).get(url).context["form"]
    assert pages(reception).post(url, {control.name: control.value for control in form}).status_code == 302
    assert Sample.objects.get().revision == sample.revision


def test_a_stale_edit_is_refused(api, reception, sample):
    url, seen = f"/api/v1/samples/{sample.pk}/", {"If-Match": f'"{sample.revision}"'}
    edits = [{"sampler": name, "reason": "Why"} for name in "AB"]
    assert [api(reception).patch(url, edit, format="json", headers=seen).status_code for edit in edits] == [200, 409]


def test_only_an_expected_sample_is_cancelled_and_then_it_is_closed(reception, make_sample):
    with pytest.raises(Refusal, match="still expected"):
        services.cancel_sample(actor=reception, sample=make_sample(), reason="Mistake")
    cancelled = services.cancel_sample(actor=reception, sample=make_sample(received=False), reason="Mistake")
    with pytest.raises(Refusal, match="is closed"):
        services.edit_sample(actor=reception, sample=cancelled, sampler="X")


def test_a_january_filter_goes_by_the_laboratorys_days(api, reception, make_sample):
    december, january = (make_sample(collected_at=datetime(2024, 12, 31, hour, 30, tzinfo=UTC)) for hour in (22, 23))
    listed = (
        api(reception).get("/api/v1/samples/?collected_at_from=2025-01-01&collected_at_to=2025-01-31").data["results"]
    )
    assert [found["number"] for found in listed] == [january.number] != [december.number]


def test_the_list_costs_the_same_however_long_it_is(pages, api, reception, make_sample, sampling_point):
    browser, rest = pages(reception), api(reception)

    def queries():
        with CaptureQueriesContext(connection) as made:
            assert browser.get("/samples/").status_code == rest.get("/api/v1/samples/").status_code == 200
        return len(made)

    make_sample(sampling_point=sampling_point)
    queries()
    few = queries()
    for _ in range(4):
        make_sample(sampling_point=sampling_point)
    assert queries() == few


@pytest.mark.parametrize("ordering", ["client", "-holding_deadline", "status", "client_reference"])
def test_paging_in_any_order_lists_each_sample_once(api, reception, make_sample, ordering):
    made = {make_sample(method=method).number for method in ("D5504", "D5303", "D5303")}
    url, listed = f"/api/v1/samples/?ordering={ordering}&page_size=2", []
    while url:
        page = api(reception).get(url).data
        url, listed = page["next"], listed + [found["number"] for found in page["results"]]
    assert sorted(listed) == sorted(made)
