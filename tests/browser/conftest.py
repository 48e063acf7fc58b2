import os

import pytest
from playwright.sync_api import sync_playwright

from ssrp_core.planning.planner import warm_up_planner
from ssrp_core.routing.warm_up import warm_up_search
from tests.browser.dashboard import CHROMIUM, QUIET, Dashboard, serve


@pytest.fixture(scope="package")
def browser():
    if CHROMIUM is None:
        message = "Chromium was not found. Install it, or set SSRP_CHROMIUM to its path."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(message)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture(scope="package")
def url(browser):
    warm_up_planner()  # into the cache on disk, so that no page waits for the compiler
    warm_up_search()
    with serve() as address:
        yield address


@pytest.fixture
def visit(browser, url):
    """Opens the dashboard as a new visitor. No visitor may call out or meet a script error."""
    visitors = []

    def new_visitor(*, settled=True):
        visitors.append(dashboard := Dashboard(browser, url))
        dashboard.wait_for_routes(timeout_s=120)
        if settled:
            dashboard.settle()
        return dashboard

    yield new_visitor
    for dashboard in visitors:
        dashboard.context.close()
        assert (dashboard.outside, dashboard.script_errors) == ([], [])
