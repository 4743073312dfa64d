"""Draw the manual's pictures of parts and beads: python docs/draw.py

It needs Chromium, as the tests do.
"""

import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

import cadquery as cq
from playwright.sync_api import Browser, sync_playwright

import beadpath

PICTURES = Path(__file__).with_name("pictures")
EXAMPLES = Path(__file__).parents[1] / "examples"
FIRST_PART = Path(__file__).with_name("first-part.md")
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


def draw_beads(browser: Browser) -> None:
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


def draw_calibration(browser: Browser) -> None:
    """The fit and the build sheet of the first part's page."""
    arc = EXAMPLES / "arc-steel.toml"
    with tempfile.TemporaryDirectory() as scratch:
        fit, out = Path(scratch, "fit"), Path(scratch, "out")
        command = ["calibrate", EXAMPLES / "samples.csv", "--settings", arc, "-o", fit]
        subprocess.run([sys.executable, "-m", "beadpath", *command], check=True)
        cell = tomllib.loads(re.search(r"# cell.toml\n([^`]*)", FIRST_PART.read_text())[1])
        settings = [arc, fit / "calibrated.toml", cell]
        beadpath.plan(EXAMPLES / "flange.step", settings=settings).write(out)
        for name, file in {"calibration": fit / "fit.html", "sheet": out / "sheet.html"}.items():
            page = browser.new_page(viewport={"width": 860, "height": 300})
            page.goto(file.as_uri())
            page.screenshot(path=PICTURES / f"{name}.png", full_page=True)


if __name__ == "__main__":
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--enable-unsafe-swiftshader"]
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        draw_beads(chromium)
        draw_calibration(chromium)
