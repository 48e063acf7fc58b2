"""Seconds from launching, and from moving a slider, until Chromium has drawn the new plan."""

import runpy
import time
from pathlib import Path
from typing import Any

from common import print_table
from playwright.sync_api import sync_playwright

DRIVER = runpy.run_path(str(Path(__file__).parents[1] / "tests/browser/dashboard.py"))
MOVES = {
    "Walking": (0.3, 0.0, 1.0, 0.5),
    "β": (0.3, 1.0),
    "γ": (0.5,),
    "Alternate": (0.2, 0.05, 0.3, 0.1),
}
# Notes the time of the frame that shows each drawing that the map is handed.
WATCH = """{ const draw = ssrp.draw;
  ssrp.draw = (data) => { draw(data); requestAnimationFrame(() => drawn.push(Date.now())); }; }"""


def move_s(app: Any, slider: str, share: float) -> float:
    """From a page at rest, so that the next drawing can only be of the new position."""
    app.settle()
    app.in_map("{ window.drawn = [] }")
    began = time.time()
    app.slide(slider, share)
    app.page.wait_for_timeout(4000)
    return float(app.in_map("window.drawn")[0] / 1000 - began)


def main() -> None:
    launches = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=DRIVER["CHROMIUM"], args=DRIVER["QUIET"]
        )
        for launch in range(4):
            began = time.perf_counter()
            with DRIVER["serve"]() as url:
                app = DRIVER["Dashboard"](browser, url, block=False)  # relaying requests is slow
                app.wait_for_routes()
                launches.append(time.perf_counter() - began)
                if launch == 0:
                    app.settle()  # lets the solver compile, if it must
                if launch == 3:
                    app.in_map(WATCH)
                    moves = {n: [move_s(app, n, s) for s in shares] for n, shares in MOVES.items()}
                app.context.close()
    rows = {"Launch, after the first": launches[1:]} | {f"{n} slider": s for n, s in moves.items()}
    print_table(
        ("action", "seconds, each time"),
        ([n, ", ".join(f"{s:.1f}" for s in times)] for n, times in rows.items()),
    )


if __name__ == "__main__":
    main()
