"""Every kind of page of the demo, in Chromium at the width of a tablet."""

from importlib.resources import files

from tests.page_walk import every_kind_of_page

TABLET = {"width": 820, "height": 1180}
DESKTOP = {"width": 1360, "height": 900}
# The rows of a long table are alike, and axe-core's time goes with their number.
_INSPECT = """async () => {
    const overflow = document.documentElement.scrollWidth - innerWidth;
    for (const folded of document.querySelectorAll("main details:not(.more)")) folded.open = true;
    document.querySelectorAll("tbody > :nth-child(n+7), .history > :nth-child(n+3)").forEach((row) => row.remove());
    const serious = axe._audit.rules.filter(
        (rule) => rule.enabled && !rule.tags.includes("experimental") && /serious|critical/.test(rule.impact),
    );
    const options = { runOnly: serious.map((rule) => rule.id), resultTypes: ["violations"], preload: false };
    const { violations } = await axe.run(options);
    return [
        ...violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 160)}`),
        ...(overflow > 0 ? [`the page is ${overflow} px too wide`] : []),
    ];
}"""


def faults_of(page, url):
    status = page.goto(url).status
    return page.evaluate(_INSPECT) + ([f"status {status}"] if status >= 500 else [])


def with_axe(new_page):
    page = new_page(viewport=TABLET)
    page.add_init_script(path=files("axe_playwright_python") / "axe.min.js")
    return page


def test_no_page_is_inaccessible_too_wide_or_logs_an_error(demo_lab, new_page, sign_in):
    lab, page, faults = demo_lab, with_axe(new_page), {}
    faults["signed out"] = faults_of(page, "/")
    signed_in = None
    for kind, user, url in every_kind_of_page([lab.analyst, lab.supervisor, lab.admin, lab.client]):
        if user != signed_in:
            sign_in(page, signed_in := user)
        faults[f"{kind} at {url}"] = faults_of(page, url)
    faults["missing"] = faults_of(page, "/no-such-page/")
    faults["forbidden"] = faults_of(page, "/users/")
    page.set_viewport_size(DESKTOP)
    sign_in(page, lab.supervisor)
    faults["home, with the menu"] = faults_of(page, "/")
    assert len(faults) > 200
    assert {where: found for where, found in faults.items() if found} == {}


def test_the_walk_notices_a_missing_label_faint_text_and_a_page_that_is_too_wide(new_page):
    page, body = with_axe(new_page), "<input><p style='width: 2000px; color: #ccc'>Wide and faint</p>"
    page.route("**/faulty/", lambda route: route.fulfill(body=body, content_type="text/html"))
    found = faults_of(page, "/faulty/")
    assert {"label", "color-contrast"} <= {fault.partition(":")[0] for fault in found}
    assert any("too wide" in fault for fault in found)
