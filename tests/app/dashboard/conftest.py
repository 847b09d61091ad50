"""A real Chromium. BIDPACK_CHROMIUM names one not on PATH; BIDPACK_REQUIRE_BROWSER=1 forbids a skip."""

import os
import shutil
from importlib.util import find_spec

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def _missing(what):
    message = f"the dashboard's tests need {what}"
    (pytest.fail if os.environ.get("BIDPACK_REQUIRE_BROWSER") == "1" else pytest.skip)(message)


# For the package alone, because Playwright keeps an event loop running on this thread.
@pytest.fixture(scope="package")
def browser():
    names = [os.environ["BIDPACK_CHROMIUM"]] if os.environ.get("BIDPACK_CHROMIUM") else _NAMES
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        _missing("Chromium, on PATH or in BIDPACK_CHROMIUM")
    if find_spec("playwright") is None:
        _missing("the Python package playwright")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_QUIET)


@pytest.fixture
def visit(browser):
    """Opens a page. The test fails on a script error, a breach of the policy, or a request to elsewhere."""
    contexts, faults = [], []

    def note_console(message):
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            faults.append(message.text)

    def open_page(service, fragment="", **options):
        contexts.append(browser.new_context(base_url=service.url, locale="en-GB", **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", note_console)
        page.on("request", lambda request: service.url in request.url or faults.append(request.url))
        page.goto(f"/{fragment}")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults
