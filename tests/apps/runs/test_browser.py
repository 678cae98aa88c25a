import re

import pytest
from playwright.sync_api import expect

from apps.runs.models import Run
from apps.runs.services import cancel_run
from tests.fixtures.accounts import PASSWORD
from tests.fixtures.runs import files_for, worksheet_for


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()


def start(page):
    page.goto("/runs/")
    press(page, "Start a run")
    press(page, "Start the run")
    expect(page.locator("h1")).to_contain_text("Waiting for data")
    return Run.objects.latest("pk")


def folder_of(run, tmp_path, **details):
    for file in files_for(run, **details):
        (tmp_path / file.name).write_bytes(file.read())
    return tmp_path


def sign(page):
    page.get_by_label("Your password").fill(PASSWORD)
    press(page, "Approve and sign")


def test_a_d5504_day_with_each_step_in_its_own_role(
    page, sign_in, bench, waiting_sample, analyst, supervisor, tmp_path
):
    bench()
    good, bad = waiting_sample(client_reference="Well 7"), waiting_sample(defects=["protected"])
    sign_in(page, analyst)
    run = start(page)
    press(page, "Edit the sequence")
    press(page, "Add a row")
    added = page.locator(".rows tbody tr").last
    added.get_by_label("Role").select_option("blank")
    added.get_by_label("Standard", exact=True).select_option("")
    press(page, "Save")
    expect(page.locator("#sequence tbody tr")).to_have_count(17)

    # From the folder to a submitted run: choose it, confirm, submit.
    folder = folder_of(run, tmp_path, gas={"H2S": 4, "COS": 2, 3.4: 0.3}, scale={14: 0.8})
    (folder / "notes.cdf").write_bytes(b"CDF\x01 cut short")
    page.get_by_label("Choose a folder").set_input_files(folder)
    expect(page.get_by_role("alert")).to_contain_text("notes.cdf")
    press(page, "Confirm the match")
    expect(page.locator("#verdict h2")).to_contain_text("Failed 2 checks")
    expect(page.locator("#results tbody tr").first).to_contain_text("4.00")
    press(page, "Submit for review")
    expect(page.locator("h1")).to_contain_text("In review")

    sign_in(page, supervisor)
    page.goto("/review/")
    press(page, f"Review {run}")
    press(page, "Send back")
    page.get_by_label("Reason").fill("The last blank was not asked for.")
    page.get_by_role("button", name="Send back").click()
    expect(page.locator("main")).to_contain_text("Nothing waits for review")

    sign_in(page, analyst)
    page.goto(run.get_absolute_url())
    expect(page.locator("main")).to_contain_text("The last blank was not asked for.")
    page.locator("#sequence tbody tr").last.get_by_role("link", name="Exclude").click()
    page.get_by_label("Reason").fill("Only flushed the line.")
    page.get_by_role("button", name="Exclude").click()
    page.locator("#results").get_by_role("link", name="4.00").first.click()
    expect(page.locator("main")).to_contain_text("Uncertainty budget")
    page.get_by_role("link", name=re.compile("peak at")).first.click()
    expect(page.locator("tr:target")).to_contain_text("H2S")
    page.goto(run.get_absolute_url())
    press(page, "Submit for review")
    expect(page.locator("h1")).to_contain_text("In review")

    sign_in(page, supervisor)
    page.goto("/review/")
    press(page, f"Review {run}")
    expect(page.locator(".findings")).to_contain_text("Only flushed the line.")
    expect(page.locator(".findings")).to_contain_text("heat or light")
    expect(page.get_by_label(good.number)).to_be_checked()
    expect(page.get_by_label(bad.number)).not_to_be_checked()
    sign(page)
    expect(page.locator("#results tbody tr").first).to_contain_text("Approved")
    press(page, "Review and approve")
    page.get_by_label(bad.number).check()
    sign(page)
    expect(page.get_by_role("alert")).to_contain_text("A failed check blocks the approval")
    page.get_by_label("Reason for releasing").fill("The bag is empty, and the client accepts the mean.")
    sign(page)
    expect(page.locator("h1")).to_contain_text("Approved")
    page.locator("#results").get_by_role("link", name=bad.number).click()
    expect(page.locator("main")).to_contain_text("Released as a deviation")


@pytest.mark.parametrize(("method", "figure"), [("D6228", "4.00"), ("D5303", "2.00"), ("D5504-X1", "4.00")])
def test_a_run_of_files_without_names(
    page, sign_in, bench, waiting_sample, analyst, supervisor, tmp_path, method, figure
):
    bench(method)
    waiting_sample(method)
    sign_in(page, analyst)
    run = start(page)
    page.get_by_label("Choose files").set_input_files(sorted(folder_of(run, tmp_path, named=False).iterdir()))
    expect(page.locator("main")).to_contain_text("placed by time order alone")
    press(page, "Correct the match")
    press(page, "Confirm the match")
    expect(page.locator("#results")).to_contain_text(figure)
    press(page, "Submit for review")
    expect(page.locator("h1")).to_contain_text("In review")
    sign_in(page, supervisor)
    page.reload()
    press(page, "Review and approve")
    sign(page)
    expect(page.locator("h1")).to_contain_text("Approved")


def test_a_d6021_worksheet_with_a_poor_fit_and_a_new_specimen(
    page, sign_in, bench, waiting_sample, analyst, supervisor
):
    bench("D6021")
    sample = waiting_sample("D6021")
    sign_in(page, analyst)
    standard, specimen = worksheet_for(start(page))

    def fill(index, row):
        for name, value in row.items():
            if name != "at":
                page.locator(f'[name="vials[{index}].{name}"]').fill(str(value))

    press(page, "Fill in the worksheet")
    fill(0, standard)
    fill(1, {**specimen, "reading_3": 399})
    press(page, "Save")
    expect(page.locator("#vials")).to_contain_text("new specimen from another container")
    press(page, "Vial worksheet")
    press(page, "Add a vial")
    fill(2, {**specimen, "name": "Second bottle"})
    page.locator('[name="vials[2].sample"]').select_option(sample.number)
    press(page, "Save")
    page.locator("#vials").get_by_role("link", name="Exclude this vial").first.click()
    page.get_by_label("Reason").fill("Poor fit; repeated from the second bottle.")
    page.get_by_role("button", name="Exclude").click()
    expect(page.locator("#verdict h2")).to_contain_text("Passed")
    expect(page.locator("#results")).to_contain_text("0.836")
    press(page, "Submit for review")
    expect(page.locator("h1")).to_contain_text("In review")
    sign_in(page, supervisor)
    page.reload()
    press(page, "Review and approve")
    sign(page)
    expect(page.locator("h1")).to_contain_text("Approved")


def drop(page, files):
    script = """files => {
        const transfer = new DataTransfer();
        for (const [name, bytes] of files) transfer.items.add(new File([new Uint8Array(bytes)], name));
        return transfer;
    }"""
    transfer = page.evaluate_handle(script, [[file.name, list(file.read())] for file in files])
    page.dispatch_event("h1", "drop", {"dataTransfer": transfer})


def test_files_dragged_onto_the_page_are_taken(page, sign_in, make_run, analyst):
    run = make_run("D5303", "planned")
    sign_in(page, analyst)
    page.goto(run.get_absolute_url())
    drop(page, files_for(run))
    expect(page.locator("h1")).to_contain_text("Match to confirm")
    expect(page.locator("#sequence").get_by_text("By name")).to_have_count(4)


def test_a_days_files_reach_review_in_one_drop_and_three_clicks_and_fit_a_tablet(new_page, sign_in, make_run, analyst):
    rehearsal = make_run(until="planned", samples=2)
    files = files_for(rehearsal, gas={"H2S": 4, "COS": 2, 3.4: 0.3})
    cancel_run(actor=analyst, run=rehearsal, reason="It only named the files.")
    page = new_page(viewport={"width": 820, "height": 1100})
    sign_in(page, analyst)
    page.goto("/")

    press(page, "Start a run")
    page.wait_for_url("**/runs/create/*")
    drop(page, files)
    press(page, "Confirm the match")
    press(page, "Submit for review")

    expect(page.locator("h1")).to_contain_text("In review")
    assert [result.status for result in Run.objects.latest("pk").results.all()] == ["submitted"] * 2
    expect(page.locator("#results")).to_contain_text("Unknown peaks")
    assert page.get_by_label("Results by sample").evaluate("table => table.scrollWidth - table.clientWidth") == 0
