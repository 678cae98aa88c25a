import re
from datetime import timedelta

import pytest

from apps.clients.services import add_sampling_point, edit_client, unlink_user
from apps.core import clock
from apps.core.refusals import Refusal
from apps.samples import services

BAG = {"client": "DEMO", "method": "D5504", "container": "bag", "collected_at": "2025-03-03T08:00:00Z"}


@pytest.fixture
def foreign(reception, make_client):
    rival = make_client("RIVAL", name="Rival Secret")
    point = add_sampling_point(actor=reception, client=rival, name="Secret well")
    row = {"method": "D6021", "collected_at": clock.now() - timedelta(hours=1), "sampling_point": point}
    return services.register_delivery(actor=reception, client=rival, samples=[row]).samples.get()


def test_lists_search_exports_and_forms_hold_nothing_of_another_client(api, pages, client_user, foreign, sample):
    rest, browser = api(client_user), pages(client_user)
    assert [found["number"] for found in rest.get("/api/v1/samples/").data["results"]] == [sample.number]
    for path in ("samples", "deliveries", "clients", "sampling-points"):
        shown = [
            b"".join(rest.get(f"/api/v1/{path}/export/").streaming_content).decode(),
            *(rest.get(f"/api/v1/{path}/{query}").text for query in ("", "?search=rival")),
            browser.get(f"/{path}/").text,
        ]
        assert not any(secret in text for text in shown for secret in ("Secret", "RIVAL", foreign.number))
    for form in ("samples/create", "deliveries/create", "deliveries/preview"):
        assert "Secret" not in browser.get(f"/{form}/").text


def test_another_clients_records_are_not_found(api, client_user, foreign):
    rest = api(client_user)
    for path in (f"samples/{foreign.number}/", f"deliveries/{foreign.delivery_id}/"):
        for route in ("", "custody-form/", "label/" if "samples" in path else "labels/"):
            assert rest.get(f"/api/v1/{path}{route}").status_code == 404
    assert rest.get("/api/v1/samples/labels/", {"samples": foreign.number}).status_code == 400
    assert rest.post(f"/api/v1/samples/{foreign.pk}/cancel/", {"reason": "x"}, format="json").status_code == 404


def test_they_pre_register_and_cancel_for_their_own_company_only(api, client_user, foreign):
    rest = api(client_user)
    made = rest.post("/api/v1/samples/", BAG, format="json")
    assert (made.status_code, made.data["status"]) == (201, "registered")
    url = f"/api/v1/samples/{made.data['id']}/"
    assert rest.post(url + "receive/", {}, format="json").status_code == 403
    assert rest.post(url + "cancel/", {"reason": "Not sent"}, format="json").data["status"] == "cancelled"
    for other in ({"client": "RIVAL"}, {"sampling_point": foreign.sampling_point_id}):
        refused = rest.post("/api/v1/samples/", BAG | other, format="json")
        assert (refused.status_code, "Secret" in refused.text) == (400, False)
    with pytest.raises(Refusal, match="your own company"):
        services.register_sample(actor=client_user, client=foreign.client)
    with pytest.raises(Refusal, match="your own company"):
        services.cancel_sample(actor=client_user, sample=foreign, reason="x")


def test_they_do_not_see_the_inside_of_the_laboratory(api, pages, client_user, analyst, sample):
    services.take(actor=analyst, sample=sample, location="Bench 4")
    rest, url = api(client_user), f"/api/v1/samples/{sample.pk}/"
    assert {rest.get(url + route).status_code for route in ("custody/", "timeline/", "warnings/")} == {403}
    for text in (rest.get(url).text, pages(client_user).get(sample.get_absolute_url()).text):
        assert sample.number in text
        assert "Bench 4" not in text
        assert "analyst" not in text


def test_an_unlinked_user_sees_nothing(api, administrator, demo_client, client_user, sample):
    unlink_user(actor=administrator, client=demo_client, user=client_user)
    assert api(client_user).get("/api/v1/samples/").data["results"] == []


def test_an_inactive_client_gets_no_new_samples(reception, demo_client, make_sample):
    edit_client(actor=reception, client=demo_client, is_active=False)
    with pytest.raises(Refusal, match="no longer an active client"):
        make_sample()


def test_a_client_and_its_sampling_point_show_their_own_latest_samples(
    pages, client_user, demo_client, sampling_point, make_sample, make_client
):
    here, elsewhere = make_sample(sampling_point=sampling_point.name), make_sample()
    foreign, browser = make_sample(client=make_client("RIVAL")), pages(client_user)
    for record, own in ((demo_client, [elsewhere, here]), (sampling_point, [here])):
        page = browser.get(record.get_absolute_url()).text
        assert [one for one in (foreign, elsewhere, here) if one.number in page] == own
        listed = browser.get(re.search(r'href="([^"]+)">All its samples', page)[1])
        assert [row["record"] for row in listed.context["rows"]] == own


def test_a_defect_found_on_receipt_shows_in_the_list(pages, reception, make_sample):
    make_sample()
    assert ">Defect<" not in pages(reception).get("/samples/").text
    dented = make_sample(received=False)
    pages(reception).post(f"/samples/{dented.pk}/receive/", {"other_defect": "Dented"})
    assert pages(reception).get("/samples/").text.count(">Defect<") == 1
