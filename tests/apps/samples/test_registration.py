def test_a_sample_is_registered_received_and_handed_over(api, reception, analyst, demo_client):
    body = {"client": "DEMO", "method": "D5504", "container": "bag", "collected_at": "2026-03-02T08:00:00Z"}
    made = api(reception).post("/api/v1/samples/", body, format="json")
    assert made.status_code == 201, made.data
    url = f"/api/v1/samples/{made.data['number']}/"
    assert api(reception).post(url + "receive/", {}, format="json").data["status"] == "received"
    assert api(reception).post(url + "hand-over/", {"to": "analyst"}, format="json").data["holder"] == "analyst"


def test_the_run_file_entry(sample):
    assert sample.run_file_entry()["container"] == "bag"
