import pytest

from apps.dashboard.finding import SHOWN


def found(client, text):
    answer = client.get("/api/v1/search/", {"q": text})
    assert answer.status_code == 200, answer.content
    return answer.json()


def names(client, text):
    return {group["resource"]: [hit["name"] for hit in group["results"]] for group in found(client, text)["groups"]}


def test_a_number_or_code_opens_its_record_in_any_letter_case(pages, analyst, certificate, make_cylinder):
    browser = pages(analyst)
    for record in (certificate, certificate.run, certificate.samples.get(), make_cylinder("Ref-Mix")):
        for typed in (record.reference, f" {record.reference.lower()}\t", record.reference.upper()):
            assert browser.get("/search/", {"q": typed}).url == record.get_absolute_url()


def test_the_api_names_the_exact_record_and_does_not_redirect(api, analyst, sample):
    exact = {"resource": "samples", "id": sample.pk, "name": sample.number, "page": sample.get_absolute_url()}
    assert found(api(analyst), sample.number) == {"q": sample.number, "exact": exact, "groups": []}


def test_a_code_that_two_records_share_lists_both(api, analyst, make_cylinder, make_instrument):
    make_cylinder("ZZ-1"), make_instrument("ZZ-1")
    assert names(api(analyst), "ZZ-1") == {"standards": ["ZZ-1"], "instruments": ["ZZ-1"]}


def test_a_compounds_code_is_a_word_to_look_for(api, analyst, cylinder):
    assert names(api(analyst), "H2S")["standards"] == ["CAL"]


def test_words_find_the_newest_few_of_each_kind_and_lead_to_the_rest(api, pages, analyst, make_sample):
    made = [make_sample(client_reference=f"Đà Nẵng {index}") for index in range(SHOWN + 1)]
    [group] = found(api(analyst), "da nan")["groups"]
    assert [hit["id"] for hit in group["results"]] == [sample.pk for sample in made[:0:-1]] and group["has_more"]
    assert "/samples/?search=da+nan" in pages(analyst).get("/search/", {"q": "da nan"}).text


def test_a_client_finds_only_their_own(api, pages, client_user, make_client, make_sample, cylinder):
    own, other = (
        make_sample(client_reference="inlet"),
        make_sample(client=make_client("RIVAL"), client_reference="inlet"),
    )
    assert names(api(client_user), "inlet") == {"samples": [own.number]}
    assert found(api(client_user), other.number)["exact"] is None
    assert other.number not in names(api(client_user), other.number).get("samples", [])
    for hidden in ("RIVAL", cylinder.code):
        assert found(api(client_user), hidden) == {"q": hidden, "exact": None, "groups": []}
        assert "Nothing matches" in pages(client_user).get("/search/", {"q": hidden}).text


def test_only_managers_find_users(api, analyst, supervisor):
    assert "users" in names(api(supervisor), "analyst")
    assert "users" not in names(api(analyst), "analyst")


@pytest.mark.parametrize("text", ["", "  ", "%_\\", "<script>alert(1)</script>", "9" * 30])
def test_odd_text_finds_nothing_and_stays_text(pages, analyst, sample, text):
    page = pages(analyst).get("/search/", {"q": text})
    assert page.status_code == 200 and sample.number not in page.text and "<script>alert" not in page.text


@pytest.mark.parametrize("text", ["x" * 201, "a\x00b"])
def test_text_that_cannot_be_searched_for_is_refused(api, pages, analyst, text):
    assert "q" in api(analyst).get("/api/v1/search/", {"q": text}).json()["error"]["fields"]
    assert pages(analyst).get("/search/", {"q": text}).status_code == 400
