import json
import re

from playwright.sync_api import expect


def point_at(canvas, time_min, share_down=0.4):
    canvas.scroll_into_view_if_needed()
    view, box = json.loads(canvas.get_attribute("data-view")), canvas.bounding_box()
    along = (time_min - view["start_min"]) / (view["end_min"] - view["start_min"])
    return box["x"] + view["left"] + along * (view["right"] - view["left"]), box["y"] + box["height"] * share_down


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    page.mouse.up()


def test_an_analyst_redraws_splits_merges_adds_names_and_undoes(page, sign_in, analyst, upload, aia_file, use):
    areas = {1.0: 2500, 1.09: 1200, 2.0: 900, 3.0: 40}
    files = aia_file(areas=areas, drift=6), aia_file("two.cdf", {**areas, 2.0: 700}, seed=1)
    chromatogram, other = upload(*files).chromatograms
    names, windows = [(1.0, "H2S"), (1.09, "COS"), (2.0, "MeSH")], [("MeSH", 1.95, 2.05)]
    use(chromatogram, names=names, windows=windows, overlays=[("Duplicate", other)], next=other)
    sign_in(page, analyst)
    page.goto(chromatogram.get_absolute_url())
    canvas, rows = page.locator("#workbench canvas"), page.locator(".peaks tbody tr")
    expect(rows).to_have_count(4)
    expect(rows.nth(2)).to_contain_text("MeSH")
    expect(canvas).to_have_attribute("data-view", re.compile("start_min"))
    for label in ("Log scale", "Retention windows", "Duplicate"):
        page.get_by_label(label).check()
    page.get_by_label("Log scale").uncheck()

    drag(page, point_at(canvas, 1.7), point_at(canvas, 2.3))
    page.mouse.click(*point_at(canvas, 2.0))
    drag(page, point_at(canvas, float(page.get_by_label("End (min)").input_value())), point_at(canvas, 2.02))
    expect(rows.nth(2)).to_contain_text("corrected")

    page.get_by_role("button", name="Split a peak").click()
    page.mouse.click(*point_at(canvas, 1.98))
    expect(rows).to_have_count(5)
    page.keyboard.press("z")
    expect(rows).to_have_count(4)

    rows.nth(0).click()
    page.get_by_role("button", name="Merge with the next").click()
    expect(rows).to_have_count(3)
    rows.nth(2).click()
    page.get_by_role("button", name="Remove").click()
    expect(rows).to_have_count(2)
    page.get_by_role("button", name="Add a peak").click()
    drag(page, point_at(canvas, 2.94), point_at(canvas, 3.07))
    expect(rows).to_have_count(3)
    rows.nth(2).click()
    page.get_by_label("Name it").fill("no such thing")
    page.get_by_role("button", name="Apply").click()
    expect(page.get_by_role("alert")).to_contain_text("not in the compound list")
    page.get_by_label("Name it").fill("ethanethiol")
    page.get_by_role("button", name="Apply").click()
    expect(rows.nth(2)).to_contain_text("EtSH")

    page.get_by_label("Reason for the correction").fill("Tail cut at the shoulder")
    page.get_by_role("button", name="Save the corrections").click()
    expect(page.get_by_role("heading", name="Integrated by hand")).to_be_visible()
    saved = chromatogram.integrations.get(version=2)
    assert [each["action"] for each in saved.corrections] == ["move", "merge", "remove", "add", "rename"]
    assert 600 < saved.sulfur.peaks[1].area < 850

    expect(rows).to_have_count(3)
    page.keyboard.press("n")
    expect(page.get_by_role("heading", level=1)).to_contain_text("two.cdf")


def test_a_limit_dragged_in_a_run_changes_the_samples_result(page, sign_in, analyst, make_run):
    run = make_run(gas={"H2S": 4.0})
    rt_min = run.evaluation.result["retention_min"]["H2S"]
    sign_in(page, analyst)
    page.goto(f"{run.sequence.filter(role='sample').first().chromatogram.get_absolute_url()}#rt={rt_min}")
    canvas, end = page.locator("#workbench canvas"), page.get_by_label("End (min)")
    results = page.locator("section", has=page.get_by_role("heading", name="Results"))
    expect(results).to_contain_text(re.compile(r"3\.9\d|4\.0\d"))
    expect(end).not_to_have_value("")

    drag(page, point_at(canvas, float(end.input_value())), point_at(canvas, rt_min))
    page.get_by_label("Reason for the correction").fill("A second compound in the tail")
    page.get_by_role("button", name="Save the corrections").click()

    expect(results).to_contain_text("Integrated by hand")
    # About half of one of its two injections is gone.
    now = run.results.get().figures["components"]["H2S"]["value"]
    assert 2.7 < now < 3.2
    expect(results).to_contain_text(f"{now:.2f}")


def test_a_workbench_left_open_past_sign_out_says_that_nothing_was_done(page, sign_in, analyst, chromatogram):
    sign_in(page, analyst)
    page.goto(f"{chromatogram.get_absolute_url()}#rt=2")
    expect(page.get_by_role("button", name="Remove")).to_be_enabled()
    page.context.clear_cookies()
    page.get_by_role("button", name="Zoom in").click()
    page.get_by_role("button", name="Remove").click()
    expect(page.get_by_role("alert")).to_contain_text("did not answer")
    expect(page.locator(".peaks tbody tr")).to_have_count(2)
