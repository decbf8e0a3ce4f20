"""Times the explorer's redraw in Chromium, for every preset of a built site.

    pip install ".[benchmark]"
    seirdocs build --out site
    python scripts/benchmark_explorer.py site

A redraw is the solve, R0, the tables, both charts and the layout. Each preset's time is the median
of several. Prints a Markdown table.
"""

import os
import shutil
import sys
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, sync_playwright

REPEATS = 9
TARGET_MS = 50
# The explorer redraws in the first frame callback after a click, between these two.
REDRAW = """button => new Promise(resolve => {
    let start;
    requestAnimationFrame(() => (start = performance.now()));
    button.click();
    requestAnimationFrame(() => {
        document.body.getBoundingClientRect();
        resolve(performance.now() - start);
    });
})"""


def preset_times(page: Page) -> list[float]:
    variants, times = page.locator('[data-part="variant"]'), list[float]()
    for index in range(max(1, variants.locator("option").count())):
        if index:
            variants.select_option(index=index)
            page.locator(".sd-system").nth(index).wait_for()
        for button in page.locator('[data-part="preset"]:visible').all():
            times.append(median(button.evaluate(REDRAW) for _ in range(REPEATS)))
    return times


def main(arguments: list[str]) -> None:
    files = sorted(Path(arguments[0]).resolve().rglob("*.html")) if len(arguments) == 1 else []
    explorers = [file for file in files if 'data-part="preset"' in file.read_text("utf-8")]
    chromium = os.environ.get("SEIRDOCS_CHROMIUM") or shutil.which("chromium")
    if not (explorers and chromium):
        sys.exit(__doc__)
    print("| Explorer | Presets | Median | Slowest | Target |\n|---|---|---|---|---|")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        for file in explorers:
            page.goto(file.as_uri())
            times = preset_times(page)
            verdict = f"{TARGET_MS} ms, {'met' if max(times) <= TARGET_MS else 'missed'}"
            figures = f"{len(times)} | {median(times):.1f} ms | {max(times):.1f} ms"
            print(f"| {file.parent.name} | {figures} | {verdict} |")


if __name__ == "__main__":
    main(sys.argv[1:])
