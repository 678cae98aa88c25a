"""Real threads, each with its own connection. With DATABASE_URL set they run on PostgreSQL."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from apps.core import audit
from apps.samples.models import Sample

BAG = {"client": "DEMO", "method": "D5504", "container": "bag", "collected_at": "2025-03-03T08:00:00Z"}
pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("demo_client")]


def at_once(clients, work):
    start = Barrier(len(clients))

    def run(client):
        try:
            start.wait()
            return work(client)
        finally:
            connection.close()

    with ThreadPoolExecutor(len(clients)) as pool:
        return list(pool.map(run, clients))


def posting(path, body, **headers):
    return lambda client: client.post(f"/api/v1/{path}", body, format="json", headers=headers)


@pytest.fixture
def people(api, make_user):
    return [api(make_user(f"analyst{number}", "analyst")) for number in range(8)]


def test_eight_people_registering_25_samples_each_get_200_consecutive_numbers(people):
    register, fail = posting("samples/", BAG), posting("samples/", BAG | {"container": "bottle"})

    def work(client):
        assert fail(client).status_code == 400
        return [register(client).data["number"] for _ in range(25)]

    numbers = [number for own in at_once(people, work) for number in own]
    assert sorted(int(number.split("-")[1]) for number in numbers) == list(range(1, 201))
    assert list(audit.verify()) == []


def test_a_double_click_registers_one_sample(api, reception):
    answers = at_once([api(reception) for _ in range(4)], posting("samples/", BAG, **{"Idempotency-Key": "once"}))
    assert {(answer.status_code, answer.data["number"]) for answer in answers} == {(201, Sample.objects.get().number)}


@pytest.mark.parametrize(("received", "step"), [(True, "take"), (False, "receive")])
def test_of_eight_people_reaching_for_a_sample_one_gets_it(people, make_sample, received, step):
    sample = make_sample(received=received)
    links = sample.custody_events.count()
    answers = at_once(people, posting(f"samples/{sample.pk}/{step}/", {}))
    assert sorted(answer.status_code for answer in answers) == [200] + [409] * 7
    (winner,) = (answer.data["holder"] for answer in answers if answer.status_code == 200)
    assert Sample.objects.get().holder.username == winner
    assert sample.custody_events.count() == links + 1


def test_one_list_imported_by_several_people_is_registered_once(people):
    sheet = {"client": "DEMO", "method": "D6021", "text": "Ref,Collected\nA,2025-03-03 08:00\nB,2025-03-03 08:00"}
    answers = at_once(people[:4], posting("deliveries/import/", sheet))
    assert sum(answer.data["delivery"] is not None for answer in answers) == 1
    assert Sample.objects.count() == 2
