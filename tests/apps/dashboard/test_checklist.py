from apps.accounts.services import edit_laboratory
from apps.dashboard.checklist import checklist
from apps.runs.services import submit_run


def left(user):
    return [step.key for step in checklist(user) if not step.done]


def test_a_step_has_its_button_or_says_whose_it_is(pages, administrator):
    page = pages(administrator).get("/")
    assert page.context["result"].next_step.key == "people"
    assert 'btn btn-primary" href="/users/create/"' in page.text and 'href="/instruments/create/"' in page.text
    assert "Needs the role supervisor" in page.text and 'href="/method-versions/create/"' not in page.text


def test_every_button_leads_to_a_page_that_its_reader_may_open(pages, make_user, make_run, make_sample):
    make_run(until="planned"), make_sample(received=False)
    for role in ("reception", "analyst", "supervisor", "administrator"):
        user = make_user(f"new-{role}", role)
        buttons = [step.button for step in checklist(user) if step.ready and step.button.allowed]
        assert buttons and {pages(user).get(button.url).status_code for button in buttons} == {200}


def test_one_person_is_enough_only_where_self_approval_is_on(laboratory, make_user):
    alone = make_user("owner", "administrator", "analyst", "supervisor")
    assert "people" in left(alone)
    edit_laboratory(actor=alone, laboratory=laboratory, self_approval=True, reason="One person works here.")
    assert "people" not in left(alone)


def test_the_records_tick_the_steps_and_the_first_certificate_ends_the_list(
    api, analyst, bench, make_sample, make_run, approve
):
    bench()
    assert left(analyst) == ["sample", "receipt", "run", "files", "submission", "approval"]
    make_sample(received=False)
    assert left(analyst)[0] == "receipt"
    run = make_run()
    assert left(analyst) == ["submission", "approval"]
    submit_run(actor=analyst, run=run)
    last = api(analyst).get("/api/v1/home/").json()["checklist"][-1]
    assert left(analyst) == ["approval"] and (last["ready"], last["roles"]) == (True, ["supervisor"])
    approve(run)
    assert checklist(analyst) == []


def test_it_points_to_the_demo_and_warns_of_an_address_that_clients_cannot_open(pages, administrator, settings):
    settings.BASE_URL = "http://127.0.0.1:8000"
    page = pages(administrator).get("/").text
    assert "labsys serve --demo" in page and "QR code will lead to http://127.0.0.1:8000" in page
    settings.BASE_URL = "https://lims.example.org"
    assert "QR code" not in pages(administrator).get("/").text
