import json
from datetime import UTC, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

import gcsulfur
from apps.core import clock
from apps.runs.models import Run
from gcsulfur.runfile import parse_run
from tests.fixtures.accounts import PASSWORD
from tests.fixtures.runs import files_for
from tests.shared_files import SHARED, needs_shared


def post(client, path, body=None, status=200, **options):
    response = client.post(f"/api/v1/{path}/", body or {}, **{"format": "json", **options})
    assert response.status_code == status, response.json()
    return response.json()


def get(client, path, **query):
    response = client.get(f"/api/v1/{path}/", query)
    assert response.status_code == 200
    return response.json()


def test_a_day_over_rest(api, analyst, supervisor, bench, waiting_sample, run_jobs):
    bench()
    bench_client, reviewer, sample = api(analyst), api(supervisor), waiting_sample()
    run = post(bench_client, "runs", {"samples": [sample.number]}, 201)
    path = f"runs/{run['number']}"
    files = [*files_for(Run.objects.get()), SimpleUploadedFile("empty.csv", b"")]
    dropped = post(bench_client, f"{path}/upload", {"files": files}, format="multipart")
    assert ([file["name"] for file in dropped["refused"]], dropped["run"]["status"]) == (["empty.csv"], "matched")
    run = post(bench_client, f"{path}/confirm")
    assert (run["status"], run["job"]["status"], run["results"]) == ("evaluating", "queued", [])
    run_jobs()
    run = get(bench_client, path)
    assert (run["status"], run["verdict"], run["job"]["status"]) == ("evaluated", "pass", "done")
    h2s = run["results"][0]["components"]["H2S"]
    assert (h2s["value"], h2s["expanded_uncertainty"]) == pytest.approx((4, 0.08), rel=0.02)
    post(bench_client, f"{path}/submit")
    assert [queued["number"] for queued in get(reviewer, "review")["results"]] == [run["number"]]
    post(reviewer, f"{path}/send-back", {"reason": "Look again."})
    post(bench_client, f"{path}/submit")
    assert post(reviewer, f"{path}/approve", {"password": "wrong"}, 403)["error"]["code"] == "wrong_password"
    assert post(reviewer, f"{path}/approve", {"password": PASSWORD})["status"] == "approved"

    (listed,) = get(reviewer, "results", status="approved", sample=sample.number)["results"]
    result = get(reviewer, f"results/{listed['id']}")
    assert result["signature"]["content_hash"] == run["evaluation_hash"]
    working = get(reviewer, f"evaluations/{result['evaluation']}/working", sample=sample.number, compound="H2S")
    assert working["steps"][-1]["value"] == h2s["value"]
    assert [term["name"] for term in working["uncertainty"]["terms"]]
    document = json.loads(reviewer.get(f"/api/v1/evaluations/{result['evaluation']}/run-file/").content)
    assert (
        gcsulfur.evaluate(parse_run(document)).to_json() == get(reviewer, f"evaluations/{run['evaluation']}")["result"]
    )
    export = reviewer.get("/api/v1/results/export/", {"file_format": "csv"})
    assert "H2S: 4.00 ppmv; COS: 2.00 ppmv; MeSH: not detected" in b"".join(export.streaming_content).decode()


def test_vials_over_rest(api, analyst, bench, waiting_sample, run_jobs):
    bench("D6021")
    client, sample = api(analyst), waiting_sample("D6021")
    run = post(client, "runs", {"method": "D6021", "samples": [sample.pk]}, 201)
    path = f"runs/{run['id']}"
    assert get(client, f"{path}/apparatus", expected_ug_g=1) == {"standard_ppmv": 10, "vial_ml": 60, "loop_ml": 2.5}
    vials = [
        {"name": "Standard", "volume_ml": 60, "reading_1": 1000, "reading_2": 800, "reading_3": 640},
        {"name": f"{sample} A", "empty_g": 50, "filled_g": 50.5, "reading_1": 400, "reading_2": 500, "reading_3": 320},
    ]
    post(client, f"{path}/worksheet", {"vials": vials})
    run_jobs()
    (result,) = get(client, path)["results"]
    assert (result["verdict"], result["components"]["H2S"]["value"], result["total_sulfur"]) == ("fail", None, None)


def test_a_misspelt_amount_is_refused(api, analyst, bench):
    line = {"role": "calibration", "standard": bench()[1].code, "dilutoin": 10}
    fields = post(api(analyst), "runs", {"injections": [line]}, 400)["error"]["fields"]
    assert "dilution" in fields["injections[0].dilutoin"][0]


def test_the_working_refuses_what_the_evaluation_does_not_hold(api, analyst, make_run):
    run = make_run("D6021")
    for query in ({}, {"check": 999}, {"sample": run.results.get().sample.number, "compound": "DMS"}):
        assert api(analyst).get(f"/api/v1/evaluations/{run.evaluation_id}/working/", query).status_code == 400


def test_a_client_sees_no_run_or_result(api, client_user, make_run):
    make_run("D6021", "approved")
    for path in ("runs", "results", "injections", "evaluations", "review"):
        assert api(client_user).get(f"/api/v1/{path}/").status_code == 403


def test_lists_and_a_runs_page_take_no_more_queries_with_more_records(pages, api, supervisor, make_run):
    browser, client = pages(supervisor), api(supervisor)

    def counts(run):
        found = {}
        for path in ("runs", "results", "injections", "evaluations", "review", f"runs/{run.pk}"):
            for prefix, asking in (("", browser), ("/api/v1", client)):
                with CaptureQueriesContext(connection) as captured:
                    asking.get(f"{prefix}/{path}/")
                found[prefix, path.rstrip("0123456789")] = len(captured)
        return found

    small = make_run("D5303", "submitted")
    counts(small)
    few = counts(small)
    make_run("D5303", "submitted")
    assert counts(make_run("D5303", "submitted", samples=4)) == few


@needs_shared
def test_the_real_agilent_series_from_dropped_folders(
    api, analyst, make_method_version, make_cylinder, make_sample, run_jobs
):
    series = SHARED / "files" / "agilent-ch" / "v30-calibration-adenosine"
    advisory = {"severity": "advisory"}
    rules = dict.fromkeys(("replicates", "duplicate", "blank", "spike", "check_standard"), advisory)
    make_method_version(settings={"response": "segments"}, retention_min={"H2S": 7.78}, rules=rules)
    make_cylinder("MIX", {"H2S": 80.0})
    start = clock.now().astimezone(UTC) - timedelta(hours=6)
    samples = [make_sample(collected_at=start - timedelta(hours=1)).number for _ in range(2)]
    planned = {
        **{800 // d: {"role": "calibration", "standard": "MIX", "dilution": d} for d in (1, 4, 16, 32)},
        **{level: {"role": "sample", "sample": number} for level, number in zip((400, 100), samples, strict=True)},
    }
    client = api(analyst)
    path = f"runs/{post(client, 'runs', {'injections': list(planned.values())}, 201)['id']}"
    members = sorted(series.glob("*.D/dad1A.ch"))
    body = {
        "files": [SimpleUploadedFile(member.name, member.read_bytes()) for member in members],
        "paths": [member.relative_to(series.parent).as_posix() for member in members],
    }
    run = post(client, f"{path}/upload", body, format="multipart")["run"]
    by_name = {injection["file"]: injection["chromatogram"] for injection in run["injections"]}
    matches = [
        {
            "position": position,
            "chromatogram": next(pk for name, pk in by_name.items() if f"_{level}uM" in name),
            "at": (start + timedelta(minutes=40 * position)).isoformat(),
        }
        for position, level in enumerate(planned, 1)
    ]
    post(client, f"{path}/confirm", {"matches": matches, "reason": "The instrument's clock was not set."})
    run_jobs()
    found = [result["components"]["H2S"]["value"] for result in get(client, path)["results"]]
    assert found == pytest.approx([40, 10], rel=0.05)
