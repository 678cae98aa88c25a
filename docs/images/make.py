"""Take the manual's pictures again. It needs Chromium on PATH, the `test` extra, and a new demo that is being served.

python docs/images/make.py http://127.0.0.1:8000 PASSWORD
"""

import io
import shutil
import sys
from pathlib import Path

import pypdfium2
from PIL import Image
from playwright.sync_api import Page, sync_playwright

FOLDER = Path(__file__).parent
WIDTH, HEIGHT = 1360, 846


def save(name: str, picture: Image.Image) -> None:
    picture.convert("RGB").quantize(255, dither=Image.Dither.NONE).save(FOLDER / f"{name}.png", optimize=True)


def photograph(page: Page, name: str, height: int = HEIGHT) -> None:
    page.set_viewport_size({"width": WIDTH, "height": height})
    page.mouse.move(0, 0)
    page.wait_for_load_state("networkidle")
    page.wait_for_timeout(1500)
    save(name, Image.open(io.BytesIO(page.screenshot())))


def open_listed(page: Page, listed_at: str, place: int = 0) -> None:
    page.goto(listed_at)
    page.goto(page.locator("td.key a").nth(place).get_attribute("href") or "")


def take_all(page: Page) -> None:
    page.goto("/samples/")
    photograph(page, "samples", 620)
    open_listed(page, "/runs/?method=D5504&instrument=GC-1&status=submitted")
    photograph(page, "run")
    page.locator("a.code[href^='/chromatograms/']").first.click()
    photograph(page, "workbench", 1000)
    open_listed(page, "/control-charts/?instrument=GC-1&quantity=response_factor&compound=H2S")
    photograph(page, "control-chart", 730)
    open_listed(page, "/certificates/?client=DEMO&method=D5504&status=current", place=2)
    with pypdfium2.PdfDocument(page.request.get(f"{page.url}pdf/").body()) as document:
        save("certificate", document[0].render(scale=1.5).to_pil())


def main(address: str, password: str) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-lcd-text"])
        page = browser.new_page(base_url=address)
        page.goto("/")
        page.get_by_label("User name").fill("supervisor")
        page.get_by_label("Password").fill(password)
        page.get_by_role("button", name="Sign in").click()
        take_all(page)


if __name__ == "__main__":
    main(*sys.argv[1:])
