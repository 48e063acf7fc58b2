"""Seconds from launching, and from moving a slider, until Chromium has drawn the new plan."""

import runpy
import time
from pathlib import Path
from typing import Any

from common import print_table
from playwright.sync_api import sync_playwright

DRIVER = runpy.run_path(str(Path(__file__).parents[1] / "tests/browser/dashboard.py"))
MOVES = {
    "Walking": (0.3, 0.8, 0.0, 1.0, 0.5),
    "β": (0.1, 0.3, 1.0, 0.25),
    "γ": (0.5, 1.0, 0.1),
    "Alternate": (0.2, 0.05, 0.6),
}
# Notes the time whenever the map is handed a drawing, and waits for the frame that shows it.
WATCH = """{ const draw = ssrp.draw; window.drawn = [];
  ssrp.draw = (data) => { draw(data); requestAnimationFrame(() => drawn.push(Date.now())); }; }"""


def move_s(app: Any, slider: str, share: float) -> float | None:
    """None if the plan for the new position is the one already drawn."""
    app.in_map("{ window.drawn = [] }")
    began = time.time()
    app.slide(slider, share)
    app.settle()
    drawn = app.in_map("window.drawn")
    return drawn[0] / 1000 - began if drawn else None


def main() -> None:
    launches = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=DRIVER["CHROMIUM"], args=DRIVER["QUIET"]
        )
        for launch in range(4):
            began = time.perf_counter()
            with DRIVER["serve"]() as url:
                app = DRIVER["Dashboard"](browser, url)
                app.wait_for_routes()
                launches.append(time.perf_counter() - began)
                app.settle()
                if launch == 3:
                    app.in_map(WATCH)
                    moves = {n: [move_s(app, n, s) for s in shares] for n, shares in MOVES.items()}
                app.context.close()
    rows = {"Launch, after the first": launches[1:]} | {f"{n} slider": s for n, s in moves.items()}
    print_table(
        ("action", "seconds, each time"),
        (
            [n, ", ".join("same" if s is None else f"{s:.1f}" for s in times)]
            for n, times in rows.items()
        ),
    )


if __name__ == "__main__":
    main()
