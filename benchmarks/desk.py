"""How long a person at the desk waits for a new call's effect, in Chromium.

python benchmarks/desk.py ROADS REQUESTS LAT,LON [METHOD ...]

The requests need the columns id, lat and lon. The first 200 are planned, and then all, with one
bus for every hundred and at least three.
"""

import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
from measuring import median_of
from playwright.sync_api import Browser, Page, sync_playwright

import abrp_geo

SEATS, FEW, CALLS = 20, 200, 9
COMMAND = (sys.executable, "-m", "abrp_geo")


@contextmanager
def desk_on(pack: Path, browser: Browser) -> Iterator[Page]:
    words = [*COMMAND, "serve", pack, "--no-browser"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        try:
            page.set_default_timeout(300_000)
            page.goto(server.stdout.readline().decode().strip())
            page.get_by_role("button", name="Carry on").click()
            # The roads are loaded.
            page.wait_for_function("() => state.stage === 'running' && !state.work")
            yield page
        finally:
            page.close()
            server.terminate()


def seconds_until(page: Page, words: str) -> float:
    """From a press on the main button until the page has these words."""
    began = time.perf_counter()
    page.locator("#pages .primary:visible").first.dispatch_event("click")
    page.wait_for_function(
        "(words) => [...document.querySelectorAll('#effect:not([hidden]) h2, #saved')]"
        ".some((part) => part.textContent === words)",
        arg=words,
    )
    return time.perf_counter() - began


def take_report(page: Page) -> float:
    """Return the seconds from a press on Boarded until the page has the report."""
    page.wait_for_function("() => !state.work")
    before, began = page.evaluate("state.pending"), time.perf_counter()
    page.get_by_role("button", name="Boarded").nth(before).dispatch_event("click")
    page.wait_for_function("(before) => state.pending > before", arg=before)
    return time.perf_counter() - began


def take_call(page: Page, lat: float, lon: float, revision: int) -> tuple[float, float, float]:
    """Return the seconds until the effect's words show, until its map does, and to accept it."""
    page.get_by_role("button", name="on by 1 minute").click()
    page.get_by_role("button", name="New call").click()
    page.get_by_label("Where").fill(f"{lat:.6f}, {lon:.6f}")
    effect_s = seconds_until(page, "Accept this change?")
    began = time.perf_counter()
    page.wait_for_function("() => onShow.drawn === state.entered.plan")
    map_s = effect_s + time.perf_counter() - began
    return effect_s, map_s, seconds_until(page, f"Revision {revision}, saved")


def row(plan: abrp_geo.Plan, folder: Path, browser: Browser) -> str:
    """Each new call comes from about 100 m beside an old one."""
    near = random.Random(0).sample(plan.requests, CALLS)
    calls = [(request.lat + 7e-4, request.lon + 7e-4) for request in near]
    plan.save(folder / "pack")
    pd.DataFrame(calls[:1], columns=["lat", "lon"]).assign(id="new").to_csv(
        folder / "new.csv", index=False
    )
    news = ("--at", 60, "--requests", folder / "new.csv", "--out", folder / "next")
    peer_s = median_of(3, *COMMAND, "replan", folder / "pack", *news).seconds
    with desk_on(folder / "pack", browser) as page:
        times = [take_call(page, *call, number) for number, call in enumerate(calls, 1)]
        report_s = statistics.median(take_report(page) for _ in range(3))
    effect_s, map_s, saving_s = map(statistics.median, zip(*times, strict=True))
    return (
        f"| {len(plan.requests):,}, `{plan.method}` | {effect_s:.1f} s ({effect_s / peer_s:.2f}×) "
        f"| {map_s:.1f} s ({map_s / peer_s:.2f}×) | {saving_s:.1f} s | {report_s:.2f} s "
        f"| {peer_s:.1f} s |"
    )


def main(roads: Path, requests: Path, facility: str, methods: list[str]) -> None:
    warnings.simplefilter("ignore", abrp_geo.AbrpWarning)
    table, loaded = pd.read_csv(requests), abrp_geo.load_roads(roads)
    print(
        "| Requests | The effect shows | Its map too | Accepted and saved | A report | `replan` |"
    )
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for some in (table[:FEW], table):
            options = {"vehicles": max(3, len(some) // 100), "load_time": 30, "roads": loaded}
            for method in methods:
                plan = abrp_geo.plan(some, facility, SEATS, method=method, **options)
                with tempfile.TemporaryDirectory() as folder:
                    print(row(plan, Path(folder), browser), flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 4:
        raise SystemExit(__doc__)
    methods = sys.argv[4:] or ["gr", "ordered", "regroup"]
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3], methods)
