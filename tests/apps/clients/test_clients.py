import pytest

from apps.clients import services
from apps.clients.queries import certificate_recipients
from apps.core.refusals import Refusal


def test_a_client_keeps_how_it_wants_its_certificates(api, reception):
    body = {"code": "ACME", "name": "Acme", "report_units": ["mg/m³", "ppmv"], "reference_c": 0, "as_sulfur": True}
    made = api(reception).post("/api/v1/clients/", body, format="json")
    assert made.status_code == 201
    assert (made.data["report_units"], made.data["reference_c"]) == (["ppmv", "mg/m³"], 0)
    edited = api(reception).patch("/api/v1/clients/ACME/", {"reference_c": None}, format="json").data
    assert (edited["report_units"], edited["reference_c"], edited["as_sulfur"]) == (["ppmv", "mg/m³"], None, True)


@pytest.mark.parametrize("wrong", [{"code": "demo"}, {"code": "12"}, {"report_units": ["%"]}])
def test_a_taken_code_or_an_unknown_unit_is_refused(reception, demo_client, wrong):
    with pytest.raises(Refusal) as refused:
        services.create_client(actor=reception, **{"code": "NEW", "name": "New"} | wrong)
    assert refused.value.fields.keys() == wrong.keys()


def test_certificates_go_to_the_client_and_chosen_contacts_only_if_it_asks(reception, make_client):
    client = make_client("ACME", email="lab@example.com")
    for name, chosen in (("a", True), ("b", False), ("lab", True), ("gone", True)):
        details = {"name": name, "email": f"{name}@example.com", "receives_certificates": chosen}
        contact = services.add_contact(actor=reception, client=client, **details)
    services.edit_contact(actor=reception, contact=contact, is_active=False)
    assert certificate_recipients(client) == []
    services.edit_client(actor=reception, client=client, email_certificates=True)
    assert certificate_recipients(client) == ["lab@example.com", "a@example.com"]
    with pytest.raises(Refusal, match="needs an e-mail"):
        services.edit_contact(actor=reception, contact=contact, email="")


def test_a_sampling_point_is_named_once_for_each_client(api, reception, sampling_point, make_client):
    make_client("OTHER")
    bodies = [{"client": code, "name": "INLET"} for code in ("DEMO", "OTHER")]
    assert [api(reception).post("/api/v1/sampling-points/", b, format="json").status_code for b in bodies] == [400, 201]


def test_a_point_out_of_use_takes_no_new_samples(reception, sampling_point, make_sample):
    services.edit_sampling_point(actor=reception, point=sampling_point, is_active=False)
    with pytest.raises(Refusal) as refused:
        make_sample(sampling_point="Inlet")
    assert refused.value.fields == {"sampling_point": ["Inlet is no longer in use."]}


def test_only_an_administrator_links_a_user_and_only_one_with_the_client_role(
    api, administrator, reception, demo_client, make_user
):
    make_user("customer", "client")

    def status(user, route, name):
        return api(user).post(f"/api/v1/clients/DEMO/{route}/", {"user": name}, format="json").status_code

    assert status(reception, "link-user", "customer") == 403
    assert status(administrator, "link-user", "reception") == 400
    assert [status(administrator, "link-user", "customer") for _ in range(2)] == [200, 400]
    assert [status(administrator, "unlink-user", "customer") for _ in range(2)] == [200, 400]


def test_nobody_is_chosen_beforehand_to_see_a_client_s_samples(pages, administrator, client_user, make_client):
    rival = make_client("RIVAL")
    control = pages(administrator).get(f"/clients/{rival.pk}/link-user/").context["form"].fields["user"]
    assert [value for value, _label in control.options] == [client_user.username] and control.value == ""


def test_only_its_own_users_are_offered_for_unlinking(pages, administrator, client_user, demo_client, make_user):
    make_user("stranger", "client")
    control = pages(administrator).get(f"/clients/{demo_client.pk}/unlink-user/").context["form"].fields["user"]
    assert [value for value, _label in control.options] == [client_user.username]


def test_a_client_s_user_who_is_not_linked_is_noticed_by_both_sides(pages, administrator, client_user, make_user):
    stranger, browser = make_user("stranger", "client"), pages(administrator)
    assert "They see nothing yet." in browser.get(stranger.get_absolute_url()).text
    assert "not linked to your company" in pages(stranger).get("/").text
    assert "They see the samples and certificates of:" in browser.get(client_user.get_absolute_url()).text
    assert "not linked to your company" not in pages(client_user).get("/").text
