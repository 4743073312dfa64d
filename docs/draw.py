"""Draw the manual's pictures of parts and beads: python docs/draw.py

It needs Chromium, as the tests do.
"""

import shutil
import tempfile
from pathlib import Path

import cadquery as cq
from playwright.sync_api import Browser, sync_playwright

import beadpath

PICTURES = Path(__file__).with_name("pictures")
EXAMPLES = Path(__file__).parents[1] / "examples"
CELL = EXAMPLES / "laser-wire-cell.toml"


def shoot(browser: Browser, job: beadpath.Job, name: str, layer: int, view: str = "") -> None:
    """Save a job's preview at a layer: the whole page, or one view of the part."""
    size = {"width": 900, "height": 470} if view else {"width": 1200, "height": 760}
    with tempfile.TemporaryDirectory() as folder:
        job.write(folder)
        page = browser.new_page(viewport=size)
        page.goto(Path(folder, "preview.html").as_uri())
        page.wait_for_selector("body[data-ready]")
        page.locator("#layer").fill(str(layer))
        if view == "top":
            page.click("#top")
            page.uncheck("#part")
        if view:
            page.add_style_tag(content="nav { display: none }")
        page.wait_for_timeout(500)
        (page.locator("#view") if view else page).screenshot(path=PICTURES / f"{name}.png")


def draw_all(browser: Browser) -> None:
    """Every picture that shows beads."""
    flange = beadpath.plan(EXAMPLES / "flange.step", settings=CELL)
    shoot(browser, flange, "preview", 6)
    flange.layer(2).export(PICTURES / "layer.png")
    wedge = cq.Workplane().polyline([(0, 0), (75, -17), (75, 17)]).close().extrude(40)
    shoot(browser, beadpath.plan(wedge, levelling=False), "unlevelled", 40, "top")
    levelled = beadpath.plan(wedge)
    shoot(browser, levelled, "levelled", 40, "top")
    boss = beadpath.plan(EXAMPLES / "boss.step", substrate=EXAMPLES / "shaft.step")
    shoot(browser, boss, "boss", len(boss.layers), "side")


if __name__ == "__main__":
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--enable-unsafe-swiftshader"]
        draw_all(playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags))
