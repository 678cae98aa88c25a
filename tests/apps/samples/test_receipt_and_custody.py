from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.core import audit, clock
from apps.core.refusals import Refusal
from apps.samples import queries, services
from apps.samples.models import CustodyEvent, Sample


@pytest.fixture
def expected(make_sample):
    return make_sample(received=False)


@pytest.fixture
def delivery(reception, demo_client):
    rows = [{"container": "bag"}, {"container": "passivated"}, {"method": "D6021"}, {"container": "bag"}]
    collected_at = clock.now() - timedelta(hours=1)
    return services.register_delivery(
        actor=reception, client=demo_client, samples=rows, method="D5504", collected_at=collected_at
    )


def test_a_defect_becomes_a_qualifier(api, reception, expected):
    found = {"defects": ["protected"], "other_defect": "Half empty."}
    received = api(reception).post(f"/api/v1/samples/{expected.pk}/receive/", found, format="json").data
    assert received["qualifiers"] == ["The bag was exposed to heat or light (D5504 9.2.1).", "Half empty."]
    assert (received["status"], received["holder"]) == ("received", "reception")
    assert {"field": "Fittings are inert", "old": "", "new": "yes"} in audit.history(expected)[0].changes


@pytest.mark.parametrize(
    ("receipt", "said"),
    [
        ({"defects": ["full"]}, "checklist has no"),
        ({"received_at": timedelta(hours=-3)}, "before"),
        ({"received_at": timedelta(hours=1)}, "future"),
    ],
)
def test_a_receipt_that_cannot_be_is_refused(reception, expected, receipt, said):
    receipt = {name: clock.now() + value if name == "received_at" else value for name, value in receipt.items()}
    with pytest.raises(Refusal, match=said):
        services.receive_sample(actor=reception, sample=expected, **receipt)
    assert not CustodyEvent.objects.exists()


def test_a_sample_is_received_once(reception, sample):
    with pytest.raises(Refusal, match="already received"):
        services.receive_sample(actor=reception, sample=sample)


def test_only_a_received_sample_can_be_analysed(reception, expected):
    with pytest.raises(Refusal, match="not been received"):
        queries.require_analysable(expected)
    services.reject_sample(actor=reception, sample=expected, reason="Flat")
    with pytest.raises(Refusal, match="is rejected"):
        queries.require_analysable(expected)
    assert (expected.closing_reason, expected.holder) == ("Flat", reception)
    assert not queries.waiting_for_analysis("D5504")


def test_an_analysed_sample_cannot_be_rejected_nor_any_without_a_reason(reception, sample):
    with pytest.raises(Refusal, match="Say why"):
        services.reject_sample(actor=reception, sample=sample, reason=" ")
    services.note_analysed(None, sample, clock.now(), 1.0)
    with pytest.raises(Refusal, match="waits for analysis"):
        services.reject_sample(actor=reception, sample=sample, reason="Flat")


def test_a_whole_delivery_is_received_at_once(api, reception, delivery):
    url = f"/api/v1/deliveries/{delivery.number}/receive/"
    assert api(reception).post(url, {"location": "Shelf 1"}, format="json").status_code == 200
    assert set(Sample.objects.values_list("status", "location")) == {("received", "Shelf 1")}
    assert api(reception).post(url, {}, format="json").data["error"]["code"] == "nothing_expected"


def test_each_sample_of_a_delivery_has_its_own_findings(reception, delivery):
    bag, vessel, bottle, missing = delivery.samples.order_by("pk")
    rows = [
        {"sample": bag, "rejection_reason": "Flat"},
        {"sample": vessel},
        {"sample": bottle, "defects": ["refrigerated"]},
        {"sample": missing, "arrived": False},
    ]
    services.receive_delivery(actor=reception, delivery=delivery, samples=rows)
    statuses = list(delivery.samples.order_by("pk").values_list("status", flat=True))
    assert statuses == ["rejected", "received", "received", "registered"]
    assert Sample.objects.get(pk=bottle.pk).run_file_entry()["refrigerated"] is False


def test_one_fault_receives_none_of_a_delivery(reception, delivery, expected):
    first, second, *_ = delivery.samples.order_by("pk")
    rows = [{"sample": first}, {"sample": second, "defects": ["full"]}, {"sample": expected}, {"sample": first}]
    with pytest.raises(Refusal) as refused:
        services.receive_delivery(actor=reception, delivery=delivery, samples=rows)
    assert set(refused.value.fields) == {"samples[1].defects", "samples[2].sample", "samples[3].sample"}
    assert not Sample.objects.exclude(status="registered").exists()


def test_a_receipt_is_corrected_and_what_is_not_given_stays(reception, analyst, make_sample, expected):
    bottle = make_sample(method="D6021", defects=["full"])
    correct = {"actor": reception, "sample": bottle, "reason": "Found later"}
    services.correct_receipt(**correct, other_defect="Cap loose.")
    earlier = bottle.received_at - timedelta(minutes=10)
    services.correct_receipt(**correct, received_at=earlier)
    assert (bottle.defects, bottle.other_defect) == (["full"], "Cap loose.")
    assert bottle.holding_deadline == earlier + timedelta(hours=72)
    with clock.pretend(clock.now() - timedelta(minutes=30)):
        services.take(actor=analyst, sample=bottle)
    with pytest.raises(Refusal, match="already in use"):
        services.correct_receipt(**correct, received_at=clock.now())
    with pytest.raises(Refusal, match="not been received"):
        services.correct_receipt(**correct | {"sample": expected})


def test_each_link_begins_where_the_last_one_ended(api, reception, analyst, expected):
    def step(user, name, **body):
        answer = api(user).post(f"/api/v1/samples/{expected.number}/{name}/", body, format="json")
        assert answer.status_code == 200, answer.data

    step(reception, "receive", delivered_by="Courier")
    step(reception, "hand-over", to="analyst")
    step(analyst, "store", location="Shelf 2")
    step(analyst, "take", reason="Second injection")
    services.note_analysed(analyst, expected, clock.now(), 2.0)
    step(analyst, "dispose", location="Fume hood")
    chain = api(reception).get(f"/api/v1/samples/{expected.pk}/custody/").data["results"]
    parties = ["Courier", reception.display_name, analyst.display_name, "Shelf 2", analyst.display_name, ""]
    assert [link["released_by"] for link in chain] == parties[:-1]
    assert [link["accepted_by"] for link in chain] == parties[1:]
    assert all(link["at"] and link["location"] and link["reason"] for link in chain)
    assert list(audit.verify()) == []
    with pytest.raises(Refusal, match="has been disposed of"):
        services.take(actor=reception, sample=expected)


def test_a_link_slipped_into_the_database_is_noticed(sample, analyst):
    link = {"step": "taken", "at": clock.now(), "recorded_by": analyst, "released_by": "Elsewhere"}
    CustodyEvent.objects.create(sample=sample, sequence=3, **link)
    assert list(audit.verify()) == [f"The custody of {sample} is broken before link 3."]


def test_only_whoever_has_a_sample_passes_it_on_or_a_supervisor_who_says_why(reception, analyst, supervisor, sample):
    services.take(actor=analyst, sample=sample)
    for attempt in (services.take, services.hand_over, services.store, services.dispose_of):
        with pytest.raises(Refusal, match="Test analyst has"):
            attempt(actor=reception, sample=sample)
    with pytest.raises(Refusal, match="already have"):
        services.take(actor=analyst, sample=sample)
    with pytest.raises(Refusal, match="Say why"):
        services.hand_over(actor=supervisor, sample=sample, to=reception)
    assert services.hand_over(actor=supervisor, sample=sample, to=reception, reason="Off sick").holder == reception


def test_what_custody_refuses(reception, administrator, sample, expected):
    for attempt, more, said in [
        (services.hand_over, {"to": administrator}, "Name someone"),
        (services.store, {}, "Say where"),
        (services.dispose_of, {}, "still waits"),
        (services.return_to_client, {}, "still waits"),
        (services.take, {"sample": expected}, "not been received"),
    ]:
        with pytest.raises(Refusal, match=said):
            attempt(**{"actor": reception, "sample": sample} | more)
    services.take(actor=reception, sample=sample)
    with pytest.raises(Refusal, match="already has"):
        services.hand_over(actor=reception, sample=sample, to=reception)


def test_several_samples_move_together_or_not_at_all(api, reception, analyst, make_sample):
    free, held = make_sample(), make_sample()
    services.take(actor=analyst, sample=held)
    move = {"samples": [free.number, held.number, free.pk], "step": "store", "location": "Fridge"}
    refused = api(reception).post("/api/v1/samples/move/", move, format="json")
    assert (refused.status_code, refused.data["error"]["fields"]) == (409, {"samples": [f"Test analyst has {held}."]})
    assert not Sample.objects.filter(location="Fridge").exists()
    moved = api(analyst).post("/api/v1/samples/move/", move, format="json").data["results"]
    assert [sample["location"] for sample in moved] == ["Fridge", "Fridge"]
    unknown = api(analyst).post("/api/v1/samples/move/", move | {"samples": ["S-0"]}, format="json")
    assert unknown.data["error"]["fields"] == {"samples": ["There is no sample “S-0”."]}


def test_the_timeline_tells_its_whole_life_in_order(api, pages, analyst, make_sample):
    with clock.pretend(clock.now() - timedelta(hours=30)):
        sample = make_sample()
    services.take(actor=analyst, sample=sample)
    url = f"/api/v1/samples/{sample.pk}/"
    api(analyst).post(url + "attach/", {"file": SimpleUploadedFile("note.txt", b"x")}, format="multipart")
    services.note_analysed(analyst, sample, clock.now(), 2.0)
    services.note_reported(analyst, sample)
    assert [event["action"].split(".")[1] for event in api(analyst).get(url + "timeline/").data["results"]] == [
        *("collected", "received", "registered", "holding_ends", "taken", "added", "injected", "analysed", "reported")
    ]
    assert "Holding time ran out" in pages(analyst).get(sample.get_absolute_url()).text
